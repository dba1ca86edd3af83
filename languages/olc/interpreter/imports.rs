//! Reads the files that a program imports with `USES`, and those that they import, each of them once.

use std::collections::HashMap;

use pl1_runtime::syntax::{Parsed, Reader};

/// A program's files. The main one is the first.
pub struct Files {
    pub parsed: Vec<Parsed>,
    /// For each file, the indexes of those that it imports.
    pub imports: Vec<Vec<usize>>,
}

impl Files {
    pub fn read(main: Parsed, reader: &mut Reader<'_>) -> Self {
        let mut known = HashMap::from([(main.name().to_owned(), Some(0))]);
        let mut files = Self { parsed: vec![main], imports: Vec::new() };
        while let Some(file) = files.parsed.get(files.imports.len()) {
            let (mut found, mut imports) = (Vec::new(), Vec::new());
            for uses in file.root().fields("global").into_iter().filter(|node| node.kind() == "uses") {
                let name = uses.field("name");
                let index = *known.entry(format!("{}.olc", name.text())).or_insert_with_key(|file_name| {
                    found.push(reader.import(file_name, name)?);
                    Some(files.parsed.len() + found.len() - 1)
                });
                imports.extend(index.filter(|index| !imports.contains(index)));
            }
            files.parsed.extend(found);
            files.imports.push(imports);
        }
        files
    }

    /// The indexes of the files, each after those that it imports, and whether a circle made that impossible.
    pub fn in_order_of_need(&self) -> (Vec<usize>, bool) {
        let (mut order, mut circular) = (Vec::new(), false);
        let (mut entered, mut done) = (vec![false; self.parsed.len()], vec![false; self.parsed.len()]);
        let mut path = vec![(0, self.imports[0].iter())];
        entered[0] = true;
        while let Some((file, imports)) = path.last_mut() {
            match imports.next() {
                Some(&import) if entered[import] => circular |= !done[import],
                Some(&import) => {
                    entered[import] = true;
                    path.push((import, self.imports[import].iter()));
                }
                None => {
                    done[*file] = true;
                    order.push(*file);
                    path.pop();
                }
            }
        }
        (order, circular)
    }
}
