//! Every claim about threads or families in tests/cases, through each part of the model.

use super::{is_equal, normal_text, read, store};
use crate::base::source::{Source, files_in};
use crate::engines::model::witness;
use crate::language::syntax::Scope;
use crate::language::syntax::script::{Content, Script};
use crate::language::term::Sort;

#[test]
fn verdicts_witnesses_and_normal_forms_agree_with_the_cases() {
    let mut count = 0;
    for path in files_in("tests/cases".as_ref(), "prta", false).unwrap() {
        let (mut script, mut all) = (Script::default(), store());
        let source = Source::from_file(&path).unwrap();
        script.read(&source, &mut all, &mut Scope::default()).unwrap();
        for statement in &script.statements {
            let Content::Check { ref law, equal } = statement.content else { continue };
            let sides = law.sides();
            if all.sort(sides[0]) == Sort::Number {
                continue;
            }
            let claim = &statement.source.text()[statement.span.clone()];
            // A store for each side, so that the order of interning differs between them.
            let [left, right] = sides.map(|side| {
                let mut own = store();
                own.signature = all.signature.clone();
                let [side] = own.import(&all, [side]);
                normal_text(&mut own, side)
            });
            assert_eq!(left == right, equal, "{claim}\n{left}\n{right}");
            let own = &mut store();
            own.signature = all.signature.clone();
            let [x, y] = own.import(&all, sides);
            for sides in [[x, y], [y, x]] {
                assert_eq!(is_equal(own, sides), equal, "{claim}");
                assert_eq!(witness(own, sides).unwrap().is_none(), equal, "{claim}");
            }
            let form = read(own, &left);
            assert!(is_equal(own, [x, form]), "{claim}\n{left}");
            assert_eq!(normal_text(own, form), left);
            count += 1;
        }
    }
    assert!(count > 900);
}
