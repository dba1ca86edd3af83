//! Rebuilds the crate when a case is added or removed.

fn main() {
    println!("cargo::rerun-if-changed=cases");
}
