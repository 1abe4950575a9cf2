//! What can be told about a set of laws without running it.

use crate::theory::Theory;

/// Whether closed finite terms with different basic normal forms are sure not to be derivably
/// equal. If not, the reason.
pub(crate) fn separates(theory: &Theory) -> Result<(), String> {
    if theory.includes_shipped() && theory.additions().next().is_none() {
        Ok(())
    } else {
        Err("the tables are changed".into())
    }
}
