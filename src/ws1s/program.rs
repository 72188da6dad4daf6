//! The declarations of a file, turned into the questions that it asks.

use super::scope::{Elaborator, Outcome, Symbol, sort_of};
use super::truth::Truth;
use crate::budget::{Budget, Stop, Work};
use crate::solver::automata::formula::{Formula, Formulas, Replacement, Sort, Term, Var};
use crate::solver::automata::{Options, Solver};
use crate::source::{Diagnostic, Span};
use crate::syntax::mona::{Binding, Declaration, DeclarationKind, Expr, ExprKind, Mode, Name, Order, Program};

const MOST_REWRITING: Work = Work::millis(400);
const MOST_EXPANDING: Work = Work::millis(2_000);

/// A file that has been read and checked.
pub struct Problem<'a> {
    pub(super) solver: Solver<'a>,
    /// The main formula, then each `verify` with its title.
    pub(super) questions: Vec<(Option<String>, Truth)>,
    /// The free variables with their names, in order of declaration. `allpos` and `lastpos` hide theirs.
    pub(super) shown: Vec<(String, Var)>,
    /// The variable of `lastpos`.
    pub(super) last: Option<(String, Var)>,
    /// The first position after the string, if the length of the string matters.
    pub(super) end: Option<Var>,
    pub(super) origins: Vec<Span>,
}

impl<'a> Problem<'a> {
    pub fn new(program: &'a Program, options: Options, budget: &'a Budget) -> Outcome<Problem<'a>> {
        // Substituting definitions can undo the sharing of predicates. Without it a formula stays about its written size.
        for (options, work) in [(options, MOST_REWRITING), (Options { rewrite: false, ..options }, MOST_EXPANDING)] {
            let problem = budget.within(work, || Problem::read(program, options, budget))?;
            if problem.solver.formulas.check() != Err(Stop::Exhausted) || budget.poll().is_err() {
                return Ok(problem);
            }
        }
        Err(Diagnostic::error("the formula is too large once its predicates and macros are expanded"))
    }

    fn read(program: &'a Program, options: Options, budget: &'a Budget) -> Outcome<Problem<'a>> {
        let mut reader = Reader {
            elaborator: Elaborator::new(Formulas::new(options, budget)),
            free: Vec::new(),
            last: None,
            statements: Vec::new(),
            assertions: Vec::new(),
            verified: Vec::new(),
        };
        reader.read(program)?;
        Ok(reader.finish())
    }
}

struct Reader<'a> {
    elaborator: Elaborator<'a>,
    free: Vec<(String, Var)>,
    last: Option<Var>,
    statements: Vec<Truth>,
    assertions: Vec<Formula>,
    verified: Vec<(Option<String>, Truth)>,
}

impl<'a> Reader<'a> {
    /// Default restrictions also cover what comes before them, so they and the names are taken in a pass of their own.
    fn read(&mut self, program: &'a Program) -> Outcome<()> {
        let all_positions = string_variable(program)?;
        if let Some((Mode::M2lStr, span)) = program.header {
            self.string_mode(span)?;
        }
        let mut has_predicates = false;
        for (number, declaration) in program.declarations.iter().enumerate() {
            self.elaborator.declaration = number;
            has_predicates |= matches!(declaration.kind, DeclarationKind::Predicate { .. });
            self.declare(declaration, all_positions, has_predicates)?;
        }
        for (number, declaration) in program.declarations.iter().enumerate() {
            self.elaborator.declaration = number;
            self.translate(declaration)?;
        }
        self.elaborator.check_uncalled()
    }

    fn string_mode(&mut self, header: Span) -> Outcome<()> {
        let this = &mut self.elaborator;
        let end = *this.end.insert(this.formulas.fresh(Sort::Position));
        for sort in [Sort::Position, Sort::Set] {
            let parameter = this.formulas.fresh(sort);
            let inside = this.fits(parameter, end.into());
            this.defaults.push((parameter, inside));
        }
        this.declare(&Name { text: "$".to_string(), span: header }, Symbol::Positions(end))
    }

    fn declare(
        &mut self,
        declaration: &Declaration,
        all_positions: Option<&Name>,
        has_predicates: bool,
    ) -> Outcome<()> {
        let this = &mut self.elaborator;
        match &declaration.kind {
            DeclarationKind::Variables(bindings) => bindings.iter().try_for_each(|Binding { order, name, .. }| {
                if *order == Order::Set && all_positions.is_some_and(|chosen| chosen.text == name.text) {
                    let end = *this.end.insert(this.formulas.fresh(Sort::Position));
                    return this.declare(name, Symbol::Positions(end));
                }
                let var = this.formulas.fresh(sort_of(*order));
                self.free.push((name.text.clone(), var));
                this.declare(name, Symbol::Variable(var, Formula::constant(true)))
            }),
            DeclarationKind::Constant(name, value) => this.declare(name, Symbol::Constant(this.constant(value)?)),
            DeclarationKind::DefaultRestriction(order, name, body) => {
                let error = |message| Err(Diagnostic::error(message).at(declaration.span));
                if has_predicates {
                    return error("a default restriction must come before every `pred` and `macro`");
                }
                if this.defaults.iter().any(|(parameter, _)| parameter.sort() == sort_of(*order)) {
                    return error(
                        "there already is such a default restriction, from an earlier line or from `m2l-str`",
                    );
                }
                let parameter = this.formulas.fresh(sort_of(*order));
                this.bind(name, Symbol::Variable(parameter, Formula::constant(true)));
                let default = this.formula(body)?.is(true, &mut this.formulas);
                this.unbind([name]);
                this.defaults.push((parameter, default));
                Ok(())
            }
            _ => Ok(()),
        }
    }

    fn translate(&mut self, declaration: &'a Declaration) -> Outcome<()> {
        let this = &mut self.elaborator;
        let needs = |name: &Name, keyword| {
            Diagnostic::error(format!("expected a variable declared with `{keyword}`")).at(name.span)
        };
        match &declaration.kind {
            DeclarationKind::Variables(bindings) => bindings.iter().try_for_each(|binding| self.restrict(binding))?,
            DeclarationKind::Predicate { callable, name, parameters, body } => {
                this.define(*callable, name, parameters, body)?
            }
            DeclarationKind::AllPositions(name) if !matches!(this.lookup(name)?, Symbol::Positions(_)) => {
                return Err(needs(name, "var2"));
            }
            DeclarationKind::LastPosition(name) => match this.lookup(name)? {
                Symbol::Variable(var, _) if var.sort() == Sort::Position => self.last = Some(*var),
                _ => return Err(needs(name, "var1")),
            },
            DeclarationKind::Assert(formula) => {
                self.assertions.push(this.formula(formula)?.is(true, &mut this.formulas))
            }
            DeclarationKind::Verify(title, formula) => {
                let title = title.clone().unwrap_or_else(|| "<untitled>".to_string());
                self.verified.push((Some(title), this.formula(formula)?));
            }
            DeclarationKind::Execute(formula) => drop(this.formula(formula)?),
            DeclarationKind::Formula(formula) => self.statements.push(this.formula(formula)?),
            _ => {}
        }
        Ok(())
    }

    fn restrict(&mut self, binding: &Binding) -> Outcome<()> {
        let this = &mut self.elaborator;
        let (var, restriction) = match (this.lookup(&binding.name)?.clone(), &binding.restriction) {
            (Symbol::Variable(var, _) | Symbol::Positions(var), Some(own)) => {
                (var, this.formula(own)?.is(true, &mut this.formulas))
            }
            (Symbol::Variable(var, _), None) => (var, this.default_restriction(var)),
            (Symbol::Positions(end), None) => {
                let set = this.formulas.fresh(Sort::Set);
                let name = Expr { kind: ExprKind::Name(binding.name.clone()), span: binding.name.span };
                let parts = [this.equation(set, &name)?.value, this.default_restriction(set)];
                let both = this.formulas.and(parts);
                (end, this.formulas.exists(set, both))
            }
            _ => unreachable!("the first pass declared it as a variable"),
        };
        this.restrictions.push((var, restriction));
        Ok(())
    }

    fn finish(mut self) -> Problem<'a> {
        let this = &mut self.elaborator;
        let mut questions = vec![(None, Truth::and(self.statements, &mut this.formulas))];
        questions.append(&mut self.verified);
        self.assertions.extend(this.restrictions.iter().map(|(_, restriction)| restriction.clone()));
        let asserted = this.formulas.and(self.assertions);
        let has_prefix =
            asserted.mentions(this.length) || questions.iter().any(|(_, truth)| truth.mentions(this.length));
        let end = this.end.or((has_prefix && self.last.is_none()).then_some(this.length));
        let length = end.map(Term::from).or(self.last.map(|last| Term::from(last).plus(1)));
        let mut everywhere = vec![asserted];
        everywhere.extend(
            length
                .iter()
                .flat_map(|&length| self.free.iter().map(move |&(_, var)| (var, length)))
                .map(|(var, length)| this.fits(var, length)),
        );
        let everywhere = Truth::new(this.formulas.and(everywhere), Formula::constant(true));
        for (_, truth) in &mut questions {
            *truth = Truth::and(vec![truth.clone(), everywhere.clone()], &mut this.formulas);
            if let Some(length) = length.filter(|length| length.var != Some(this.length)) {
                *truth =
                    truth.map(|formula| this.formulas.substitute(formula, this.length, &Replacement::Position(length)));
            }
        }
        let last = self.free.extract_if(.., |(_, var)| Some(*var) == self.last).next();
        let Elaborator { formulas, origins, .. } = self.elaborator;
        Problem { solver: Solver::new(formulas), questions, shown: self.free, last, end, origins }
    }
}

/// The variable of `allpos`, after checking that at most one declaration speaks of the string.
fn string_variable(program: &Program) -> Outcome<Option<&Name>> {
    let mut taken = matches!(program.header, Some((Mode::M2lStr, _)));
    let mut all_positions = None;
    for declaration in &program.declarations {
        match &declaration.kind {
            DeclarationKind::AllPositions(name) => all_positions = Some(name),
            DeclarationKind::LastPosition(_) => {}
            _ => continue,
        }
        if std::mem::replace(&mut taken, true) {
            return Err(
                Diagnostic::error("a file can have only one of `allpos`, `lastpos` and `m2l-str`").at(declaration.span)
            );
        }
    }
    Ok(all_positions)
}
