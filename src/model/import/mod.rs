//! What reading Uppaal's and TChecker's models has in common.
//!
//! A [`Translator`] turns code in the manner of C into formulas and statements over single variables: arrays and
//! records are taken apart, and each call is written out in its place. An [`Assembler`] declares the variables and
//! automata. The result is an [`Import`], from which the items of a `.dta` file may go on.

mod arithmetic;
mod assembler;
mod assignments;
mod calls;
mod clocks;
mod conditions;
mod datum;
mod declarations;
mod expressions;
mod guards;
mod names;
mod namespace;
mod owners;
mod statements;
mod translator;
mod types;

pub(super) use assembler::{Assembler, Edge, Import, Place, Process, Settings};
pub(super) use datum::Datum;
pub(super) use expressions::{Pin, wrong_count};
pub(super) use names::Entity;
pub(super) use namespace::{Export, Members, Namespace};
pub(super) use owners::assign_owners;
pub(super) use translator::{Translated, Translator};
pub(super) use types::{Bounds, DataType};
