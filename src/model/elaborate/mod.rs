//! From syntax tree to network: names are resolved, types checked, and constants, families and predicates expanded.
//!
//! [`Builder`] takes the items in order and keeps the [`Scope`]. A [`Checker`] turns one formula into an `Expr`.
//! Both record an error in the [`Log`] and go on, so one run finds several. A declaration with an error still
//! declares its name, as `Meaning::Broken`, and uses of that name fail without a further message.

mod actions;
mod arguments;
mod assertions;
mod automata;
mod builder;
mod calls;
mod checker;
mod constant_uses;
mod constants;
mod declarations;
mod general;
mod goals;
mod hazards;
mod imports;
mod indices;
mod locations;
mod log;
mod misuses;
mod names;
mod operators;
mod parts;
mod path;
mod proofs;
mod quantifiers;
mod queues;
mod ranges;
mod relations;
mod scope;
mod selectors;
mod statements;
mod tables;
mod term;
mod variables;

pub(super) use assertions::elaborate_assertion;
use builder::Builder;
pub(super) use builder::elaborate;
use checker::{Checker, Place};
use log::{Checked, Failed, Log};
pub(super) use scope::Scope;
