//! Empty on purpose. The workspace's Cargo.toml says why.
