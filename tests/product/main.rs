//! The built program, used as people use it. These tests need no other program.

#[path = "../support/mod.rs"]
mod support;

mod arpanet;
mod commands;
mod edit;
mod exec;
mod guards;
mod help;
mod logger;
mod ols;
mod rjs;
mod transfer;
mod shell;
mod telnet;
