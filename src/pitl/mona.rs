//! The translation as a program for MONA.

use super::Problem;
use super::translate::translate;
use crate::budget::{Budget, Stop};
use crate::solver::automata::Options;
use crate::solver::automata::formula::{Atom, Formula, Formulas, Node, Sort, Var};

/// It is valid, satisfiable or unsatisfiable just as the interval formula is.
pub fn program(problem: &Problem, budget: &Budget) -> Result<String, Stop> {
    let mut formulas = Formulas::new(Options { rewrite: false, ..Options::default() }, budget);
    let translation = translate(problem, &mut formulas);
    let mut text = format!("ws1s;\nvar1 {}; # the last state\n", name(translation.last));
    for ((proposition, _), set) in problem.propositions.iter().zip(&translation.sets).filter(|it| it.0.1) {
        text += &format!("var2 {}; # {proposition}\n", name(*set));
    }
    write(&translation.formula, &mut formulas, &mut text)?;
    formulas.check().map(|()| text + ";\n")
}

fn name(var: Var) -> String {
    format!("{}{}", if var.sort() == Sort::Set { "S" } else { "k" }, var.number())
}

fn write(formula: &Formula, formulas: &mut Formulas, text: &mut String) -> Result<(), Stop> {
    formulas.spend(10)?;
    text.push_str(if formula.negated { "~(" } else { "(" });
    let (operands, operator) = match formulas.open(formula) {
        Node::And(operands) if operands.is_empty() => (operands, "true"),
        Node::And(operands) => (operands, " & "),
        Node::Iff(a, b) => (vec![a, b], " <=> "),
        Node::Exists(var, body) => {
            *text += &format!("\nex{} {}: ", if var.sort() == Sort::Set { 2 } else { 1 }, name(var));
            (vec![body], "")
        }
        Node::Atom(atom) => {
            let [x, y] = [0, 1].map(|nth| formula.vars.get(nth).map_or(String::new(), |var| name(*var)));
            *text += &match atom {
                Atom::Member(gap) => format!("{x} + {gap} in {y}"),
                Atom::Has(state) => format!("{state} in {x}"),
                Atom::Before(gap) => format!("{x} + {gap} <= {y}"),
                Atom::Offset(gap) => format!("{x} + {gap} = {y}"),
                Atom::AtMost(state) => format!("{x} <= {state}"),
                Atom::Is(state) => format!("{x} = {state}"),
                _ => unreachable!("the translation has no other atom"),
            };
            (Vec::new(), "")
        }
    };
    text.push_str(if operands.is_empty() { operator } else { "" });
    for (nth, operand) in operands.iter().enumerate() {
        text.push_str(if nth > 0 { operator } else { "" });
        write(operand, formulas, text)?;
    }
    text.push(')');
    Ok(())
}
