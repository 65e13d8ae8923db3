//! Other people's tools, each called the way its documentation advises.

pub mod aligners;
pub mod functions;
