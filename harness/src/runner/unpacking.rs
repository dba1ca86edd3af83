//! Readies a submission's tree for its build: chooses how to recognise the work, and fills in from staff's skeleton.

use std::path::Path;

use anyhow::{Result, anyhow};

use crate::base::files::TempFolder;
use crate::base::locale::{Text, both};
use crate::runner::commands::Commands;
use crate::runner::intake::layout::{Completeness, Work};
use crate::runner::intake::tooling::Packages;
use crate::runner::intake::{AnyLayout, Layout, NoteKind, Submission, Unpacked};
use crate::runner::limits::Limits;
use crate::runner::skeleton::completion::StaffSkeleton;
use crate::runner::skeleton::layout::{Skeleton, is_root, java_sources};

/// The course's skeleton if a tree has it and, where staff give commands, otherwise anything.
struct CourseLayout<'a> {
    commands: &'a Commands,
    staffs: Option<&'a StaffSkeleton>,
}

impl CourseLayout<'_> {
    fn any(&self) -> AnyLayout {
        AnyLayout::new(&self.commands.lines().collect::<Vec<_>>().join(" "))
    }

    /// Whether misplaced files may be moved to where the skeleton has them. Under staff's own commands a `.cup` file
    /// may as well belong to a project of another shape, whose build expects it where it is.
    fn may_rearrange(&self, work: &Work) -> bool {
        let runs_its_classes = self.commands.run.as_ref().is_none_or(|run| run.contains("compiler.test."));
        match self.commands.build {
            None => runs_its_classes || self.staffs.is_some() || is_root(&work.root),
            Some(_) => self.staffs.is_some() && work.completeness == Completeness::Partial,
        }
    }
}

impl Layout for CourseLayout<'_> {
    fn works(&self, tree: &Path) -> Vec<Work> {
        let mut works = Skeleton.works(tree);
        works.retain(|work| self.may_rearrange(work) || is_root(&work.root));
        for work in works.iter_mut().filter(|work| !self.may_rearrange(work)) {
            work.misplaced.clear();
            work.notes.clear();
        }
        for work in works.iter_mut().filter(|work| self.staffs.is_some_and(|staffs| staffs.is_untouched_in(work))) {
            work.completeness = Completeness::Fragment;
        }
        if works.is_empty() && !self.commands.are_absent() { self.any().works(tree) } else { works }
    }

    fn lack(&self) -> Text {
        if self.commands.are_absent() { Skeleton.lack() } else { self.any().lack() }
    }

    fn packages(&self) -> Packages {
        if self.commands.are_absent() { Skeleton.packages() } else { self.any().packages() }
    }

    /// Staff's own commands may need any file.
    fn is_unneeded(&self, path: &Path) -> bool {
        self.commands.are_absent() && Skeleton.is_unneeded(path)
    }
}

/// Unpacks a submission under `scratch`.
pub fn unpack(
    submission: &Submission,
    commands: &Commands,
    staffs: Option<&StaffSkeleton>,
    scratch: &Path,
    limits: &Limits,
) -> Result<Unpacked> {
    let Unpacked { root, mut notes } = submission.unpack(scratch, &CourseLayout { commands, staffs }, limits)?;
    match staffs {
        Some(staffs) if is_root(&root) => notes.extend(staffs.complete(&root)?),
        None if commands.are_absent() && java_sources(&root).is_empty() => notes.push(NoteKind::Remark.says(both!(
            "no trae el Java del esqueleto (src); con --skeleton se completa",
            "it lacks the skeleton's Java (src); --skeleton fills that in"
        ))),
        _ => {}
    }
    Ok(Unpacked { root, notes })
}

/// Reads the skeleton that `--skeleton` names: an archive or a folder, wrapped in any way.
pub fn staff_skeleton(path: &Path, scratch: &Path, limits: &Limits) -> Result<StaffSkeleton> {
    let read = || {
        let folder = TempFolder::new(scratch)?;
        // It needs no specifications, so long as it has the folder that this pretended command names.
        let commands = Commands { build: Some("src/".into()), ..Commands::default() };
        let layout = CourseLayout { commands: &commands, staffs: None };
        StaffSkeleton::read(&Submission::single(path)?.unpack(&folder.0, &layout, limits)?.root)
    };
    read().map_err(|error| anyhow!("the skeleton {}: {error:#}", path.display()))
}
