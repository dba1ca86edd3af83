//! Tells apart things that want the same name, by a number after it.

/// The first of `name`, `name-2`, `name-3` and so on that `claim` takes, if `-` is the separator.
pub fn first_free(name: &str, separator: char, mut claim: impl FnMut(&str) -> bool) -> String {
    let numbered = (2..).map(|number| format!("{name}{separator}{number}"));
    let mut names = [name.to_owned()].into_iter().chain(numbered);
    names.find(|name| claim(name)).expect("the numbers never run out")
}
