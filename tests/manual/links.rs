//! Links, anchors and the files that the manual and the comments name.

use std::path::{Path, PathBuf};

use crate::{Page, pages, read, tree};

const FOLDERS: &[&str] =
    &["benches", "docs", "examples", "fixtures", "grammar", "python", "scripts", "src", "tests"];

/// The anchor of each heading, as GitHub makes it.
fn anchors(page: &Page) -> Vec<String> {
    let headings = page.prose.lines().filter(|line| line.starts_with('#'));
    let slug = |line: &str| {
        let words = line.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        words.replace(|c: char| !c.is_alphanumeric() && !"-_".contains(c), "")
    };
    headings.map(slug).collect()
}

/// The targets of a page's links, but for those to other sites.
fn links(page: &Page) -> impl Iterator<Item = &str> {
    let targets = page.prose.split("](").skip(1).filter_map(|rest| rest.split(')').next());
    targets.filter(|target| !target.contains("://"))
}

#[test]
fn every_link_and_anchor_resolves() {
    let mut broken = Vec::new();
    for page in pages() {
        for link in links(&page) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let path =
                if file.is_empty() { page.path.clone() } else { page.path.with_file_name(file) };
            let resolves = path.exists()
                && (anchor.is_empty() || anchors(&Page::read(path)).contains(&anchor.into()));
            if !resolves {
                broken.push(format!("{}: {link}", page.path.display()));
            }
        }
    }
    assert!(broken.is_empty(), "{broken:#?}");
}

#[test]
fn the_readme_links_to_every_page() {
    let pages = pages();
    let linked: Vec<_> = links(&pages[0]).map(Path::new).collect();
    for page in &pages[1..] {
        assert!(linked.contains(&page.path.as_path()), "{:?}", page.path);
    }
}

/// The words that start with one of the project's folders, or end as its source files do.
fn cited(text: &str) -> impl Iterator<Item = &str> {
    let words = text.split(|c: char| !c.is_alphanumeric() && !"/._-*".contains(c));
    words.map(|word| word.trim_start_matches("../").trim_end_matches('.')).filter(|word| {
        let in_folder = word.split_once('/').is_some_and(|(first, _)| FOLDERS.contains(&first));
        let is_source = [".rs", ".md", ".py", ".lalrpop"].iter().any(|end| word.ends_with(end));
        (in_folder || is_source) && !word.contains('*') && !word.starts_with(['/', '.'])
    })
}

#[test]
fn every_file_that_a_comment_or_a_page_names_exists() {
    let mut paths: Vec<PathBuf> = ["README.md", "build.rs"].map(PathBuf::from).into();
    paths.extend(FOLDERS.iter().flat_map(|folder| [vec![folder.into()], tree(folder)].concat()));

    let mut texts: Vec<_> = pages().into_iter().map(|page| (page.path, page.prose)).collect();
    for path in &paths {
        if path.extension().is_some_and(|end| end == "rs" || end == "lalrpop") {
            let source = read(path);
            let comments = source.lines().filter_map(|line| Some(line.split_once("//")?.1));
            texts.push((path.clone(), Vec::from_iter(comments).join("\n")));
        }
    }
    let mut missing = Vec::new();
    for (place, text) in &texts {
        let unknown = cited(text).filter(|name| !paths.iter().any(|path| path.ends_with(name)));
        missing.extend(unknown.map(|name| format!("{}: {name}", place.display())));
    }
    assert!(missing.is_empty(), "{missing:#?}");
}
