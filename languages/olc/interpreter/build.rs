//! Compiles the generated parser, and rebuilds the crate when an embedded file comes or goes.

fn main() {
    println!("cargo::rerun-if-changed=src\ncargo::rerun-if-changed=queries\ncargo::rerun-if-changed=corpus");
    cc::Build::new().std("c11").include("src").flag_if_supported("-utf-8").file("src/parser.c").compile("olc");
}
