mod errors;
mod in_step;
mod round_trip;
