//! A sum of products of the constraints that must be positive, and yet works out to 0.

use std::collections::{BTreeMap, BTreeSet};

use super::simplex;
use crate::base::algebra::Polynomial;
use crate::base::limits::{Budget, Limit};
use crate::base::number::Number;
use crate::language::syntax::certificate::CaseMove;
use crate::logic::kernel::Signs;
use crate::logic::meadow::scene::{Constraint, Plan, Scene};
use crate::logic::meadow::spell::{power, product, sum};

const MOST_PRODUCTS: usize = 400;
const MOST_ROWS: usize = 150;
const MOST_FACTORS: usize = 4;

/// A power of a polynomial, which is known to be 0, positive, or not negative.
struct Generator {
    base: Polynomial,
    exponent: u32,
    signs: Signs,
}

#[derive(Clone)]
struct KnownProduct {
    /// Positions among the generators, in rising order.
    factors: Vec<usize>,
    value: Polynomial,
    signs: Signs,
}

/// Tries products of one constraint, then of two, and so on. `fuel` bounds the linear programs.
pub(crate) fn refute(scene: &mut Scene, essential: &[Constraint], fuel: &mut usize) -> Plan {
    if *fuel == 0 || essential.iter().all(|constraint| constraint.unknowns.len() == 1) {
        return Ok(None);
    }
    let generators = generators(scene, essential)?;
    let degree = essential.iter().map(|it| it.polynomial.total_degree()).max().unwrap_or(0);
    let one = KnownProduct { factors: Vec::new(), value: Polynomial::ONE, signs: Signs::POSITIVE };
    let (mut products, mut start) = (vec![one], 0);
    for _ in 0..MOST_FACTORS {
        let longer = extended(&products[start..], &generators, degree, &mut scene.store.budget)?;
        start = products.len();
        if longer.is_empty() || start + longer.len() > MOST_PRODUCTS {
            break;
        }
        products.extend(longer);
        let Some(weights) = weights(&products, fuel, &mut scene.store.budget)? else { continue };
        let mut summands = Vec::new();
        for (weight, known) in weights.into_iter().filter(|(weight, _)| !weight.is_zero()) {
            let mut factors = vec![scene.store.number(weight)];
            for Generator { base, exponent, .. } in known.factors.iter().map(|&at| &generators[at])
            {
                let base = scene.term(base);
                factors.push(power(scene.store, base, *exponent));
            }
            summands.push(product(scene.store, &factors));
        }
        return Ok(Some(vec![CaseMove::Note(sum(scene.store, &summands))]));
    }
    Ok(None)
}

/// The constraints, equations first, and some squares. A variable may multiply an equation whatever
/// its sign.
fn generators(scene: &mut Scene, essential: &[Constraint]) -> Result<Vec<Generator>, Limit> {
    let mut generators = Vec::new();
    for Constraint { polynomial, signs, .. } in essential {
        let (base, signs) = match *signs {
            signs if signs.is_within(Signs::NOT_NEGATIVE) => (polynomial.clone(), signs),
            Signs::NOT_ZERO => continue,
            signs => (polynomial.negated(), signs.negated()),
        };
        generators.push(Generator { base, exponent: 1, signs });
    }
    generators.sort_by_key(|generator| generator.signs != Signs::ZERO);
    let mut pairs = BTreeSet::new();
    for (_, powers) in essential.iter().flat_map(|it| it.polynomial.monomials()) {
        if let [(x, 1), (y, 1)] = powers[..] {
            pairs.insert([x, y]);
        }
    }
    for [x, y] in pairs.into_iter().map(|pair| pair.map(Polynomial::unknown)) {
        for base in [x.minus(&y, &mut scene.store.budget)?, x.plus(&y, &mut scene.store.budget)?] {
            generators.push(Generator {
                signs: scene.recorded(&base).squared(),
                base,
                exponent: 2,
            });
        }
    }
    let unknowns: BTreeSet<_> = essential.iter().flat_map(|it| it.unknowns.clone()).collect();
    for unknown in unknowns {
        let (base, ends) = (Polynomial::unknown(unknown), scene.intervals[&unknown].ends());
        if ends == [None, None] {
            generators.push(Generator { base: base.clone(), exponent: 1, signs: Signs::ANY });
        }
        if !ends.contains(&Some(&Number::ZERO)) {
            generators.push(Generator {
                signs: scene.recorded(&base).squared(),
                base,
                exponent: 2,
            });
        }
    }
    Ok(generators)
}

/// The products with one more factor whose sign is known, up to a degree.
fn extended(
    shorter: &[KnownProduct],
    generators: &[Generator],
    degree: u32,
    budget: &mut Budget,
) -> Result<Vec<KnownProduct>, Limit> {
    let mut longer = Vec::new();
    for known in shorter {
        let first = known.factors.last().copied().unwrap_or(0);
        for (at, Generator { base, exponent, signs }) in generators.iter().enumerate().skip(first) {
            let signs = known.signs.times(*signs);
            if signs.is_within(Signs::NOT_NEGATIVE)
                && known.value.total_degree() + base.total_degree() * exponent <= degree
                && longer.len() <= MOST_PRODUCTS
            {
                let value = known.value.times(&base.power(*exponent, budget)?, budget)?;
                longer.push(KnownProduct {
                    factors: [&known.factors[..], &[at]].concat(),
                    value,
                    signs,
                });
            }
        }
    }
    Ok(longer)
}

/// A weight for each product, so that all cancel and some positive one counts.
fn weights<'a>(
    products: &'a [KnownProduct],
    fuel: &mut usize,
    budget: &mut Budget,
) -> Result<Option<Vec<(Number, &'a KnownProduct)>>, Limit> {
    let mut columns: Vec<_> = products.iter().map(|known| (Number::ONE, known)).collect();
    let zeros = products.iter().filter(|known| known.signs == Signs::ZERO);
    columns.extend(zeros.map(|known| (-&Number::ONE, known)));
    let (mut rows, blank) = (BTreeMap::new(), vec![Number::ZERO; columns.len()]);
    let mut positive = blank.clone();
    for (at, (sign, known)) in columns.iter().enumerate() {
        for (coefficient, powers) in known.value.monomials() {
            rows.entry(powers).or_insert_with(|| blank.clone())[at] = sign * &coefficient;
            if rows.len() > MOST_ROWS {
                return Ok(None);
            }
        }
        if known.signs == Signs::POSITIVE {
            positive[at] = Number::ONE;
        }
    }
    *fuel = fuel.saturating_sub(rows.len() * columns.len());
    let rows = rows.into_values().chain([positive]).collect();
    let Some(values) = simplex::solve(rows, fuel, budget)? else { return Ok(None) };
    // Scaling to make the first weight 1 leaves most of them so.
    let scale = values.iter().find(|value| !value.is_zero()).map_or(Number::ONE, Number::inverse);
    let weighted =
        |((sign, known), value): ((Number, _), Number)| (&(&sign * &value) * &scale, known);
    Ok(Some(columns.into_iter().zip(values).map(weighted).collect()))
}
