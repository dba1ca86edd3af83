//! Tests of the three reference interpreters, through their public interface.

mod carlos;
mod compscript;
mod imports;
mod limits;
mod mutants;
mod olc;
mod recovery;
mod support;

#[test]
fn each_packs_page_lists_just_the_open_points_of_its_manifest() {
    for pack in [&pl1_carlos::PACK, &pl1_compscript::PACK, &pl1_olc::PACK] {
        let page = std::fs::read_to_string(format!("{}/../{}/README.md", env!("CARGO_MANIFEST_DIR"), pack.name));
        let ids = |pattern: &str, text: &str| -> std::collections::BTreeSet<String> {
            regex::Regex::new(pattern).unwrap().captures_iter(text).map(|found| found[1].to_owned()).collect()
        };
        let page = page.unwrap();
        let section = page.split("\n## ").find(|section| section.starts_with("Open points")).unwrap();
        let listed = ids(r"(?m)^\| `([a-z-]+)` \|", section);
        assert_eq!(listed, ids(r"(?m)^\[open_points\.([a-z-]+)\]", pack.manifest), "{}", pack.name);
    }
}
