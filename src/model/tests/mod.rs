mod errors;
mod steps;
