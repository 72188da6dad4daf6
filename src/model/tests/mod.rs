mod errors;
mod imported;
mod steps;
