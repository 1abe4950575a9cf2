//! The shape of `src/`: a few parts, and imports that point one way.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

/// Each part of the library imports only from those before it.
const PARTS: [&str; 7] = ["base", "language", "logic", "engines", "metatheory", "judge", "api"];

/// The names that lead from the root of a crate to a module or an item.
type ItemPath = Vec<String>;

/// What a module's file says of other modules. Its tests are left out: they may import anything.
#[derive(Default)]
struct Module {
    children: Vec<String>,
    /// The paths that it writes, in `use` and elsewhere.
    mentions: Vec<ItemPath>,
    /// The names that `use` brings in, with what each stands for.
    imports: BTreeMap<String, ItemPath>,
}

struct Crate {
    modules: BTreeMap<ItemPath, Module>,
}

fn src() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src")
}

/// The words, `::` and other single signs of formatted code, without comments and test items.
fn tokens(text: &str) -> Vec<String> {
    let mut tokens = Vec::new();
    let mut lines = text.lines();
    while let Some(line) = lines.next() {
        if line == "#[cfg(test)]" {
            // The item ends at the margin.
            lines.find(|line| !line.starts_with(' ') && line.ends_with([';', '}']));
            continue;
        }
        let is_in_word = |c: char| c.is_alphanumeric() || c == '_';
        let mut rest = line.trim_start();
        while !rest.starts_with("//")
            && let Some(first) = rest.chars().next()
        {
            let length = if is_in_word(first) {
                rest.find(|c| !is_in_word(c)).unwrap_or(rest.len())
            } else if rest.starts_with("::") {
                2
            } else {
                first.len_utf8()
            };
            tokens.push(rest[..length].to_owned());
            rest = rest[length..].trim_start();
        }
    }
    tokens
}

impl Module {
    fn read(own: &[String], text: &str) -> Self {
        let tokens = tokens(text);
        let mut module = Self::default();
        for window in tokens.windows(3) {
            if window[0] == "mod" && window[2] == ";" {
                module.children.push(window[1].clone());
            }
        }
        for (at, token) in tokens.iter().enumerate() {
            let before = at.checked_sub(1).map_or("", |at| &tokens[at]);
            let is_root = matches!(token.as_str(), "crate" | "super" | "self")
                || module.children.contains(token);
            if is_root && before != "::" && tokens.get(at + 1).is_some_and(|next| next == "::") {
                module.read_paths(own.to_vec(), &mut &tokens[at..], before == "use");
            }
        }
        module
    }

    /// Reads one path, or a tree of them such as `a::{b, c::d}`, off the front of `rest`.
    fn read_paths(&mut self, mut path: ItemPath, rest: &mut &[String], is_use: bool) {
        while let Some(token) = rest.split_off_first() {
            match token.as_str() {
                "{" => {
                    while rest[0] != "}" {
                        self.read_paths(path.clone(), rest, is_use);
                        if rest[0] == "," {
                            rest.split_off_first();
                        }
                    }
                    rest.split_off_first();
                    return;
                }
                "crate" => path.clear(),
                "super" => path.truncate(path.len() - 1),
                "self" => {}
                name => path.push(name.to_owned()),
            }
            if rest[0] != "::" {
                break;
            }
            rest.split_off_first();
        }
        if is_use {
            let mut name = path.last().cloned().unwrap_or_default();
            if let [keyword, alias, after @ ..] = *rest
                && keyword == "as"
            {
                name.clone_from(alias);
                *rest = after;
            }
            self.imports.insert(name, path.clone());
        }
        self.mentions.push(path);
    }
}

impl Crate {
    /// Follows the `mod` declarations from the root file.
    fn read(root: &Path) -> Self {
        let mut modules = BTreeMap::new();
        let mut pending = vec![(ItemPath::new(), root.to_owned())];
        while let Some((path, file)) = pending.pop() {
            let module = Module::read(&path, &fs::read_to_string(file).unwrap());
            for child in &module.children {
                let child = [&path[..], std::slice::from_ref(child)].concat();
                let stem = root.with_file_name(child.join("/"));
                let file = stem.with_extension("rs");
                pending.push((child, if file.is_file() { file } else { stem.join("mod.rs") }));
            }
            modules.insert(path, module);
        }
        Self { modules }
    }

    /// The module that defines an item, behind any re-exports.
    fn home(&self, item: &[String]) -> ItemPath {
        let depth = (0..=item.len()).rfind(|&n| self.modules.contains_key(&item[..n])).unwrap();
        let (module, within) = item.split_at(depth);
        match within.first().and_then(|name| self.modules[module].imports.get(name)) {
            Some(original) => self.home(&[original, &within[1..]].concat()),
            None => module.to_vec(),
        }
    }

    /// Each module with each other one that it imports from.
    fn imports(&self) -> BTreeSet<(ItemPath, ItemPath)> {
        let mut imports = BTreeSet::new();
        for (from, module) in &self.modules {
            imports.extend(module.mentions.iter().map(|item| (from.clone(), self.home(item))));
        }
        imports.retain(|(from, to)| from != to);
        imports
    }

    /// The imports from a later part, or from the root, which comes after all.
    fn upward_imports(&self) -> Vec<String> {
        let rank = |module: &[String]| {
            let part = module.first().and_then(|name| PARTS.iter().position(|part| part == name));
            part.unwrap_or(PARTS.len())
        };
        let upward = self.imports().into_iter().filter(|(from, to)| rank(to) > rank(from));
        upward.map(|(from, to)| format!("{} imports {}", from.join("::"), to.join("::"))).collect()
    }

    /// The files or folders, side by side in one folder, that import each other.
    fn tied_siblings(&self) -> Vec<String> {
        let mut between_siblings = BTreeSet::new();
        for (from, to) in self.imports() {
            if let Some(fork) = from.iter().zip(&to).position(|(own, other)| own != other) {
                between_siblings.insert((from[..=fork].join("::"), to[..=fork].join("::")));
            }
        }
        let mut tied = Vec::new();
        for (from, to) in &between_siblings {
            if from < to && between_siblings.contains(&(to.clone(), from.clone())) {
                tied.push(format!("{from} and {to}"));
            }
        }
        tied
    }
}

#[test]
fn src_has_at_most_ten_entries_and_the_library_is_its_parts() {
    let entries: Vec<_> = fs::read_dir(src()).unwrap().map(|e| e.unwrap().file_name()).collect();
    assert!(entries.len() <= 10, "{entries:?}");
    let library = Crate::read(&src().join("lib.rs"));
    let parts = library.modules[&ItemPath::new()].children.iter().map(String::as_str);
    assert_eq!(BTreeSet::from_iter(parts), BTreeSet::from(PARTS));
}

#[test]
fn each_part_imports_only_from_those_before_it() {
    assert_eq!(Crate::read(&src().join("lib.rs")).upward_imports(), [""; 0]);
}

#[test]
fn no_two_siblings_import_each_other() {
    let mut tied = Crate::read(&src().join("lib.rs")).tied_siblings();
    tied.extend(Crate::read(&src().join("bin/prta/main.rs")).tied_siblings());
    assert_eq!(tied, [""; 0]);
}

#[test]
fn a_wrong_import_is_seen_however_it_is_written() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("base")).unwrap();
    for (file, text) in [
        ("lib.rs", "mod api;\nmod base;\npub use api::Context;"),
        ("api.rs", "use crate::base::{self, one::One};"),
        ("base/mod.rs", "mod one;\nmod three;\nmod two;\npub use two::Two as Second;"),
        ("base/one.rs", "use super::{\n    Second,\n    three::{self, Three},\n};"),
        ("base/two.rs", "fn f(_: super::one::One) -> crate::Context {}"),
        ("base/three.rs", "// super::one::One\n#[cfg(test)]\nmod tests {\n    use crate::api;\n}"),
    ] {
        fs::write(folder.path().join(file), text).unwrap();
    }
    let sample = Crate::read(&folder.path().join("lib.rs"));
    assert_eq!(sample.upward_imports(), ["base::two imports api"]);
    assert_eq!(sample.tied_siblings(), ["api and base", "base::one and base::two"]);
}
