//! Solves `x = A x + B` by Dixon's method: factor once modulo a prime, lift the solution one digit
//! at a time, guess the fractions, and check the guess exactly. No long number enters the
//! elimination, whose fill is what makes a well-connected system slow.

use dashu_base::{BitTest, DivRem, Gcd, SquareRoot};
use dashu_int::{IBig, UBig};

use super::eliminate::{Elimination, Field, Singular, SparseRow};
use super::residue::{PRIME, Residue};
use super::weighted::Vertex;
use crate::base::limits::{Budget, Limit};
use crate::base::number::Number;

impl Field for Residue {
    fn plus(&self, other: &Self) -> Self {
        Self::plus(*self, *other)
    }

    fn times(&self, other: &Self) -> Self {
        Self::times(*self, *other)
    }

    fn geometric_sum(&self) -> Option<Self> {
        Self::ONE.minus(*self).inverse()
    }
}

/// A row times the common denominator of its entries.
struct Whole {
    scale: IBig,
    scale_inverse: Residue,
    unknowns: SparseRow<IBig>,
    constants: SparseRow<IBig>,
}

impl Whole {
    fn new(row: &SparseRow<Number>, count: usize) -> Option<Self> {
        let lcm = |lcm: UBig, denominator: UBig| &denominator / (&lcm).gcd(&denominator) * lcm;
        let denominators = row.iter().map(|(_, value)| {
            let (_, denominator) = value.parts();
            denominator
        });
        let scale = denominators.fold(UBig::ONE, lcm);
        let scaled = |(column, value): &(Vertex, Number)| {
            let (numerator, denominator) = value.parts();
            (*column, numerator * (&scale / denominator))
        };
        let (unknowns, constants) =
            row.iter().map(scaled).partition(|entry| (entry.0 as usize) < count);
        let scale = IBig::from(scale);
        Some(Self { scale_inverse: Residue::of(&scale).inverse()?, scale, unknowns, constants })
    }

    /// This row of `(I - A) x`, scaled.
    fn apply(&self, own: usize, x: impl Fn(usize) -> IBig) -> IBig {
        self.unknowns
            .iter()
            .fold(&self.scale * x(own), |sum, (column, value)| sum - value * x(*column as usize))
    }

    fn constant(&self, column: Vertex) -> IBig {
        let found = self.constants.binary_search_by_key(&column, |entry| entry.0);
        found.map_or(IBig::ZERO, |index| self.constants[index].1.clone())
    }
}

/// One step of the elimination modulo the prime.
struct Pivot {
    unknown: usize,
    scale: Residue,
    users: SparseRow<Residue>,
    row: SparseRow<Residue>,
}

/// The solution for one column of constants, over a common denominator.
struct Fractions {
    numerators: Vec<UBig>,
    denominator: UBig,
}

struct FactoredSystem {
    rows: Vec<Whole>,
    pivots: Vec<Pivot>,
}

/// Each unknown in terms of the constants, for a system with one solution, which is not negative.
/// Gives `None` in the rare case that the prime divides a denominator or a pivot.
pub(super) fn solve(
    rows: &[SparseRow<Number>],
    budget: &mut Budget,
) -> Result<Option<Vec<SparseRow<Number>>>, Limit> {
    let before = budget.used();
    let Some(system) = FactoredSystem::factor(rows, budget)? else { return Ok(None) };
    let mut columns: Vec<Vertex> =
        system.rows.iter().flat_map(|row| &row.constants).map(|entry| entry.0).collect();
    columns.sort_unstable();
    columns.dedup();
    let (mut solved, factors) = (vec![SparseRow::new(); rows.len()], budget.used() - before);
    for column in columns {
        let Fractions { numerators, denominator } = system.lift(column, budget)?;
        for (row, numerator) in solved.iter_mut().zip(numerators).filter(|(_, n)| !n.is_zero()) {
            let value = Number::from_parts(numerator.into(), denominator.clone());
            budget.hold(&value);
            budget.check()?;
            row.push((column, value));
        }
    }
    budget.refund(factors);
    Ok(Some(solved))
}

impl FactoredSystem {
    fn factor(rows: &[SparseRow<Number>], budget: &mut Budget) -> Result<Option<Self>, Limit> {
        let Some(rows) =
            rows.iter().map(|row| Whole::new(row, rows.len())).collect::<Option<Vec<_>>>()
        else {
            return Ok(None);
        };
        let reduced = |row: &Whole| {
            row.unknowns
                .iter()
                .map(|(column, value)| (*column, Residue::of(value).times(row.scale_inverse)))
                .collect()
        };
        let mut elimination = Elimination::new(rows.iter().map(reduced).collect());
        let mut pivots = Vec::new();
        while let Some(unknown) = elimination.cheapest() {
            budget.work_on(elimination.fill(unknown));
            let mut users = Vec::new();
            let scale =
                match elimination.eliminate(unknown, |user, factor| users.push((user, *factor))) {
                    Ok(scale) => scale.unwrap_or(Residue::ONE),
                    Err(Singular) => return Ok(None),
                };
            budget.charge(std::mem::take(&mut elimination.growth).unsigned_abs());
            budget.check()?;
            let row = std::mem::take(&mut elimination.rows[unknown as usize]);
            pivots.push(Pivot { unknown: unknown as usize, scale, users, row });
        }
        Ok(Some(Self { rows, pivots }))
    }

    /// The solution modulo the prime, for a scaled right-hand side.
    fn digit(&self, residual: &[IBig]) -> Vec<Residue> {
        let mut x: Vec<_> = self
            .rows
            .iter()
            .zip(residual)
            .map(|(row, r)| Residue::of(r).times(row.scale_inverse))
            .collect();
        for pivot in &self.pivots {
            let value = x[pivot.unknown].times(pivot.scale);
            x[pivot.unknown] = value;
            for (user, factor) in &pivot.users {
                x[*user as usize] = x[*user as usize].plus((*factor).times(value));
            }
        }
        for pivot in self.pivots.iter().rev() {
            let later =
                pivot.row.iter().map(|(column, factor)| (*factor).times(x[*column as usize]));
            x[pivot.unknown] = later.fold(x[pivot.unknown], |sum, term| sum.plus(term));
        }
        x
    }

    /// The exact solution for one column of constants.
    fn lift(&self, column: Vertex, budget: &mut Budget) -> Result<Fractions, Limit> {
        let target: Vec<IBig> = self.rows.iter().map(|row| row.constant(column)).collect();
        let (mut residual, mut sums) = (target.clone(), vec![UBig::ZERO; target.len()]);
        let (mut modulus, mut next_guess, before) = (UBig::ONE, 2, budget.used());
        for digits in 1usize.. {
            let x = self.digit(&residual);
            for (own, row) in self.rows.iter().enumerate() {
                let rest =
                    std::mem::take(&mut residual[own]) - row.apply(own, |other| x[other].0.into());
                residual[own] = rest / PRIME;
                sums[own] += &modulus * x[own].0;
                budget.charge(24);
                budget.check()?;
            }
            modulus *= PRIME;
            budget.work_on(modulus.bit_len() / 2);
            if digits < next_guess {
                continue;
            }
            next_guess = digits + digits / 4 + 1;
            if let Some(guessed) = guess(&sums, &modulus)
                && self.is_solved_by(&guessed, &target)
            {
                budget.refund(budget.used() - before);
                return Ok(guessed);
            }
        }
        Err(Limit::Digits)
    }

    fn is_solved_by(&self, guessed: &Fractions, target: &[IBig]) -> bool {
        let numerator = |unknown: usize| guessed.numerators[unknown].clone().into();
        let mut rows = self.rows.iter().zip(target).enumerate();
        rows.all(|(own, (row, wanted))| row.apply(own, numerator) == wanted * &guessed.denominator)
    }
}

/// Small fractions over one denominator that have these residues, if there seem to be such.
fn guess(residues: &[UBig], modulus: &UBig) -> Option<Fractions> {
    let bound = (modulus >> 1usize).sqrt();
    let (mut denominator, mut numerators) = (UBig::ONE, Vec::<UBig>::new());
    for residue in residues {
        // The extended Euclidean algorithm, stopped half way.
        let (mut earlier_numerator, mut numerator) =
            (modulus.clone(), residue * &denominator % modulus);
        let (mut earlier_factor, mut factor) = (UBig::ZERO, UBig::ONE);
        let mut positive = true;
        while numerator > bound {
            let (quotient, remainder) = earlier_numerator.div_rem(&numerator);
            let next_factor = earlier_factor + quotient * &factor;
            (earlier_numerator, numerator) = (numerator, remainder);
            (earlier_factor, factor) = (factor, next_factor);
            positive = !positive;
        }
        if !factor.is_one() {
            denominator *= &factor;
            for earlier in &mut numerators {
                *earlier *= &factor;
            }
        }
        if !positive || denominator > bound {
            return None;
        }
        numerators.push(numerator);
    }
    Some(Fractions { numerators, denominator })
}
