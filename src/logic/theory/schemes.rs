//! The axiom schemes, and the wording by which a table names each.
//!
//! A new scheme gets a case and a wording here, and its rule in `kernel/schemes/`.

/// A rule about whole specifications, which is not one equation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Scheme {
    Rdp,
    Rsp,
    Fair,
}

/// The `law` and `when` of a table's entry that puts a scheme in force.
pub(super) struct SchemeWording {
    pub scheme: Scheme,
    pub law: &'static str,
    pub when: &'static str,
}

pub(super) const SCHEMES: [SchemeWording; 3] = [
    SchemeWording { scheme: Scheme::Rdp, law: "rec X E = rec t E", when: "X = t in E" },
    SchemeWording { scheme: Scheme::Rsp, law: "E => X = rec X E", when: "X in vars(E)" },
    SchemeWording {
        scheme: Scheme::Fair,
        law: "E => hide(X) = r",
        when: "r is the fair solution of E for X",
    },
];
