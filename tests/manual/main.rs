//! The commands that the manual shows, and the models that earlier releases stored.

#[path = "../common/mod.rs"]
mod common;
mod examples;
mod library;
mod stored_models;
mod usage;
mod workflows;
