//! Comparisons and membership. Enumerations may share a value's name, so one side tells the other its sort.

use super::checker::{all, describe, value_of};
use super::term::Term;
use super::{Checked, Checker};
use crate::logic::{Comparison, Expr, Sort};
use crate::model::is_primed;
use crate::source::{Diagnostic, Span};
use crate::syntax::ast::{Formula, FormulaKind, Relation};

impl Checker<'_> {
    pub(super) fn chain(&mut self, first: &Formula, links: &[(Relation, Formula)]) -> Checked<Expr> {
        let lefts = [first].into_iter().chain(links.iter().map(|(_, right)| right));
        let reported = self.log.count();
        let chain = all(lefts.zip(links).map(|(left, (relation, right))| {
            let outer = self.log.constant_uses.open();
            let comparison = self.relation(left, *relation, right);
            self.log.constant_uses.close(outer, comparison.as_ref().ok());
            comparison
        }));
        if let [(Relation::Compare(Comparison::Eq), _), _, ..] = links {
            self.log.explain_after(reported, "comparisons chain: `a = b < c` means `a = b & b < c`, not `a = (b < c)`");
        }
        chain.map(Expr::and)
    }

    fn relation(&mut self, left: &Formula, relation: Relation, right: &Formula) -> Checked<Expr> {
        match relation {
            Relation::Compare(comparison @ (Comparison::Eq | Comparison::Ne)) => {
                self.check_unambiguous(left, right)?;
                Ok(match self.alike([left, right], [true; 2].map(Expr::bool), None)? {
                    [Term::Plain(a), Term::Plain(b)] => {
                        for (next, value) in [(&a, &b), (&b, &a)].into_iter().filter(|(next, _)| {
                            comparison == Comparison::Eq && next.contains(&is_primed) && !next.is_real()
                        }) {
                            self.check_storable(&next.inferred_type(), value, left.span.to(right.span))?;
                        }
                        a.compare(comparison, b)
                    }
                    [Term::Queue(a), Term::Queue(b)] => {
                        self.reuse(&a.equals(&b), left.span)?.iff(Expr::bool(comparison == Comparison::Eq))
                    }
                    _ => unreachable!("the two are alike"),
                })
            }
            Relation::Compare(comparison) => {
                self.warn_of_arrow(left, right);
                let (a, b) = (self.ordered(left), self.ordered(right));
                Ok(a?.compare(comparison, b?))
            }
            Relation::In => self.membership(left, right),
            Relation::NotIn => Ok(!self.membership(left, right)?),
            Relation::Subset => {
                let (a, b) = (self.of_sort(left, &Sort::Set), self.of_sort(right, &Sort::Set));
                Ok(a?.subset_of(b?))
            }
        }
    }

    /// `n' <- n + 1` reads as `n' < -n + 1`.
    fn warn_of_arrow(&mut self, left: &Formula, right: &Formula) {
        let text = &self.sources.file(right.span.file).text;
        let (before, after) = text.split_at(right.span.start);
        let is_next = matches!(&*left.kind, FormulaKind::Reference(reference) if reference.prime.is_some());
        let rest = after.strip_prefix(['-', '−', '–', '‐', '‑']).filter(|_| before.ends_with('<'));
        if let Some(rest) = rest.filter(|rest| is_next || rest.starts_with(' ')) {
            let arrow = Span { start: right.span.start - 1, end: text.len() - rest.len(), ..right.span };
            self.log.report(
                Diagnostic::warning("`<-` is no assignment: it means \"less than minus\"")
                    .at(arrow)
                    .note("a next value is given by `=`, as in `n' = n + 1`; for the comparison, write `< -`"),
            );
        }
    }

    fn ordered(&mut self, syntax: &Formula) -> Checked<Expr> {
        let term = self.any(syntax, None)?;
        let advice = match term.sort() {
            Sort::Int => return Ok(term),
            Sort::Set => "sets are compared by `=`, `~=` and `sub`",
            Sort::Bool => "Booleans are compared by `=` and `~=`, and implication is `=>`",
            Sort::Enum(_) => "values of an enumeration are compared by `=`, `~=` and `in {..}`",
        };
        let message = format!("{} is {}, which has no order", self.quote(syntax.span), describe(&term.sort()));
        self.fail(Diagnostic::error(message).at(syntax.span).note(advice))
    }

    fn membership(&mut self, left: &Formula, right: &Formula) -> Checked<Expr> {
        match &*right.kind {
            FormulaKind::Range(range) => {
                let (element, low, high) = (self.number(left), self.number(&range.low), self.number(&range.high));
                let (element, low, high) = (element?, low?, high?);
                self.note_range(range, value_of(&low).zip(value_of(&high)));
                Ok(Expr::and([low.at_most(self.reuse(&element, left.span)?), element.at_most(high)]))
            }
            FormulaKind::Set(options) => {
                options.iter().try_for_each(|option| self.check_unambiguous(left, option))?;
                let hint = self.shared_enumeration([left].into_iter().chain(options));
                let element = self.any(left, hint.as_ref())?;
                let sort = element.sort();
                if sort == Sort::Int && !element.is_real() {
                    return Ok(element.member_of(self.set(options)?));
                }
                let equal = |option| Ok(self.reuse(&element, left.span)?.equals(self.of_sort(option, &sort)?));
                all(options.iter().map(equal)).map(Expr::or)
            }
            _ => match self.collection(right) {
                Ok(Term::Queue(queue)) => {
                    let element = self.element_for(&queue, left)?;
                    self.reuse(
                        &Expr::or(
                            queue.members().map(|(is_held, slot)| Expr::and([is_held, slot.equals(element.clone())])),
                        ),
                        left.span,
                    )
                }
                Ok(Term::Plain(set)) => Ok(self.whole(left, "be in a set")?.member_of(set)),
                Err(failed) => self.any(left, None).and(Err(failed)),
            },
        }
    }

    /// A set or a queue.
    pub(super) fn collection(&mut self, syntax: &Formula) -> Checked<Term> {
        match self.term(syntax, None)? {
            Term::Plain(other) if other.sort() != Sort::Set => self.mismatch(syntax, &other.sort(), &Sort::Set),
            collection => Ok(collection),
        }
    }

    /// Two terms of one kind, each of which is evaluated where its condition in `taken` holds.
    pub(super) fn alike(&mut self, sides: [&Formula; 2], taken: [Expr; 2], hint: Option<&Sort>) -> Checked<[Term; 2]> {
        let swap = matches!(*sides[0].kind, FormulaKind::Sequence(_))
            || self.may_be_label(sides[0]) && !sides[1].is_compound() && !self.only_labels(sides[1], &mut Vec::new());
        let (lead, other) = if swap { (1, 0) } else { (0, 1) };
        let hint = hint.cloned().or_else(|| self.shared_enumeration(sides));
        let first = self.only_if(&taken[lead], sides[lead].span, |checker| checker.term(sides[lead], hint.as_ref()));
        let second = self.only_if(&taken[other], sides[other].span, |checker| match &first {
            Ok(first) => checker.like(sides[other], first),
            // Without the sort, an unknown name could be a value of it.
            Err(failed) if sides[other].as_name().is_some() => Err(*failed),
            Err(_) => checker.term(sides[other], hint.as_ref()),
        });
        Ok(if swap { [second?, first?] } else { [first?, second?] })
    }

    /// In `a = b`, each name may be a variable whose type has the other name as a value.
    fn check_unambiguous(&mut self, left: &Formula, right: &Formula) -> Checked<()> {
        let (Some(first), Some(second)) = (self.label_and_variable(left), self.label_and_variable(right)) else {
            return Ok(());
        };
        let outer = std::mem::replace(&mut self.log.trying, true);
        let readings = [(left, right), (right, left)].map(|(lead, other)| {
            let lead = self.any(lead, None).ok()?;
            Some([self.of_sort(other, &lead.sort()).ok()?, lead])
        });
        self.log.trying = outer;
        match readings {
            [Some([b, a]), Some(turned)] if [&a, &b] != turned.each_ref() => {
                let error = Diagnostic::error(format!(
                    "this is ambiguous: `{first}` and `{second}` are both variables and values"
                ));
                self.fail(
                    error
                        .at(left.span.to(right.span))
                        .note("either could be the value that the other is compared with: rename one"),
                )
            }
            _ => Ok(()),
        }
    }

    /// A name that `syntax` may have as its value, and that is both declared and a label.
    fn label_and_variable<'f>(&self, syntax: &'f Formula) -> Option<&'f str> {
        match &*syntax.kind {
            FormulaKind::If(_, then, otherwise) => {
                self.label_and_variable(then).or_else(|| self.label_and_variable(otherwise))
            }
            _ => syntax
                .as_name()
                .map(|name| name.text.as_str())
                .filter(|name| self.scope.labels.contains_key(*name) && self.is_declared(name)),
        }
    }

    fn may_be_label(&self, syntax: &Formula) -> bool {
        syntax.as_name().is_some_and(|name| self.scope.labels.contains_key(&name.text))
            || self.only_labels(syntax, &mut Vec::new())
    }

    /// Whether every value that `syntax` can take is the bare name of a label, and if so gathers them.
    fn only_labels<'f>(&self, syntax: &'f Formula, labels: &mut Vec<&'f str>) -> bool {
        if let FormulaKind::If(_, then, otherwise) = &*syntax.kind {
            return self.only_labels(then, labels) && self.only_labels(otherwise, labels);
        }
        let label = syntax.as_name().filter(|name| self.scope.labels.contains_key(&name.text));
        let label = label.filter(|name| !self.is_declared(&name.text));
        labels.extend(label.map(|name| name.text.as_str()));
        label.is_some()
    }

    /// For expressions made only of labels, an enumeration that has them all. Any one gives the same meaning.
    fn shared_enumeration<'f>(&self, sides: impl IntoIterator<Item = &'f Formula>) -> Option<Sort> {
        let mut labels = Vec::new();
        if !sides.into_iter().all(|side| self.only_labels(side, &mut labels)) {
            return None;
        }
        let mut candidates = labels.iter().map(|label| &self.scope.labels[*label]).min_by_key(|all| all.len())?.iter();
        candidates
            .find(|candidate| labels.iter().all(|label| candidate.label(label).is_some()))
            .cloned()
            .map(Sort::Enum)
    }
}
