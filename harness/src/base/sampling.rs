//! Picks among many things in a way that is fair to their groups, and the same on every run.

use std::collections::BTreeMap;

use anyhow::Result;

use super::text;

/// The seed for one thing's random choices. Adding or changing another thing leaves it as it was.
pub fn seed_for(key: &str, corpus_seed: u64) -> Result<u64> {
    let digest = text::digest([key, &corpus_seed.to_string()]);
    Ok(u64::from_str_radix(&digest[..16], 16)?)
}

/// The first item of every group, then the second of every group, and so on. Within a turn they keep their order.
pub fn in_turns<T, G: Ord>(items: impl IntoIterator<Item = T>, group_of: impl Fn(&T) -> G) -> Vec<T> {
    let mut turns: BTreeMap<G, usize> = BTreeMap::new();
    let with_turn = |item: T| (*turns.entry(group_of(&item)).and_modify(|turn| *turn += 1).or_default(), item);
    let mut ordered: Vec<(usize, T)> = items.into_iter().map(with_turn).collect();
    ordered.sort_by_key(|(turn, _)| *turn);
    ordered.into_iter().map(|(_, item)| item).collect()
}

#[cfg(test)]
mod tests {
    use super::in_turns;

    #[test]
    fn every_group_gets_a_turn_before_any_gets_another() {
        let ordered = in_turns(["b1", "b2", "a1", "b3", "a2", "c1"], |item| item.chars().next());
        assert_eq!(ordered, ["b1", "a1", "c1", "b2", "a2", "b3"]);
    }
}
