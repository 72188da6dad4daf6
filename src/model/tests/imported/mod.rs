//! Uppaal's and TChecker's models.

mod errors;
mod files;
mod meaning;
mod networks;
mod programs;
mod reference;
mod stepper;
