//! Uppaal's files: XML, XTA and queries.

mod declarations;
mod expressions;
mod items;
mod markup;
mod precedence;
mod queries;
mod reader;
mod refusals;
mod statements;
mod tree;
mod xml;

pub use items::parse_xta;
pub use queries::{parse_queries, parse_query};
pub use refusals::refusal_of_name;
pub use tree::*;
pub use xml::parse_xml;
