//! Names that another tool accepts: plain ASCII, distinct, and none of its keywords.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::logic::{Expr, Kind, Label, Var};

/// `Place[1].since` becomes `Place_1_since`.
pub fn plain(name: &str) -> String {
    let words: Vec<&str> = name.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty()).collect();
    let name = words.join("_");
    if name.starts_with(|c: char| c.is_ascii_alphabetic()) { name } else { format!("v{name}") }
}

/// How a tool wants its names.
#[derive(Clone, Copy)]
pub struct Spelling {
    /// Separated by spaces.
    pub keywords: &'static str,
    pub prefix: &'static str,
    pub prime: &'static str,
}

pub struct Names {
    taken: FxHashSet<String>,
    /// Unprimed.
    free: FxHashMap<Var, String>,
    /// Innermost last.
    bound: Vec<(Var, String)>,
    /// In order of first use.
    pub labels: Vec<(Label, String)>,
    spelling: Spelling,
}

impl Names {
    /// Names `variables` and the labels in `formulas`.
    pub fn new<'a>(
        spelling: Spelling,
        variables: impl IntoIterator<Item = &'a Var>,
        formulas: impl IntoIterator<Item = &'a Expr>,
    ) -> Names {
        let taken = spelling.keywords.split_whitespace().map(str::to_owned).collect();
        let mut names = Names { taken, free: FxHashMap::default(), bound: Vec::new(), labels: Vec::new(), spelling };
        for var in variables {
            if !names.free.contains_key(&var.unprimed()) {
                let name = names.fresh(&var.unprimed().to_string());
                names.free.insert(var.unprimed(), name);
            }
        }
        for formula in formulas {
            formula.walk(&mut |node| match node.kind() {
                Kind::Label(label) if names.label(label).is_none() => {
                    let name = names.fresh(label.name());
                    names.labels.push((label.clone(), name));
                }
                _ => {}
            });
        }
        names
    }

    fn fresh(&mut self, wanted: &str) -> String {
        let base = format!("{}{}", self.spelling.prefix, plain(wanted));
        let numbered = (1..).map(|number| format!("{base}_{number}"));
        let name = [base.clone()].into_iter().chain(numbered).find(|name| !self.taken.contains(name));
        let name = name.expect("some number is unused");
        self.taken.insert(name.clone());
        name
    }

    /// Adds a free variable under a name that [`plain`] never gives.
    pub fn declare(&mut self, var: Var, name: String) {
        self.free.insert(var, name);
    }

    pub fn label(&self, label: &Label) -> Option<&str> {
        self.labels.iter().find(|(known, _)| known == label).map(|(_, name)| name.as_str())
    }

    pub fn is_bound(&self, var: &Var) -> bool {
        self.bound.iter().any(|(bound, _)| bound == var)
    }

    pub fn of(&self, var: &Var) -> String {
        match self.bound.iter().rev().find(|(bound, _)| bound == var) {
            Some((_, name)) => name.clone(),
            None => format!("{}{}", self.free[&var.unprimed()], self.spelling.prime.repeat(var.frame().0 as usize)),
        }
    }

    /// Gives `var` a name that hides no other, until [`Names::unbind`].
    pub fn bind(&mut self, var: &Var) -> String {
        let name = self.fresh(var.name());
        self.bound.push((var.clone(), name.clone()));
        name
    }

    pub fn unbind(&mut self) {
        if let Some((_, name)) = self.bound.pop() {
            self.taken.remove(&name);
        }
    }
}
