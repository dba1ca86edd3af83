//! A Windows job object: a process and all that it starts, which can be ended together.
#![allow(unsafe_code, reason = "the standard library has no job objects")]

use std::io;
use std::os::windows::io::{AsRawHandle, FromRawHandle, OwnedHandle};
use std::os::windows::process::CommandExt;
use std::process::{Child, Command};
use std::ptr::{from_mut, from_ref, null, null_mut};
use std::time::{Duration, Instant};

use windows_sys::Win32::Foundation::{HANDLE, INVALID_HANDLE_VALUE};
use windows_sys::Win32::System::Diagnostics::ToolHelp::{
    CreateToolhelp32Snapshot, TH32CS_SNAPTHREAD, THREADENTRY32, Thread32First, Thread32Next,
};
use windows_sys::Win32::System::JobObjects::{
    AssignProcessToJobObject, CreateJobObjectW, JOB_OBJECT_LIMIT_DIE_ON_UNHANDLED_EXCEPTION,
    JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE, JOBOBJECT_BASIC_ACCOUNTING_INFORMATION, JOBOBJECT_EXTENDED_LIMIT_INFORMATION,
    JobObjectBasicAccountingInformation, JobObjectExtendedLimitInformation, QueryInformationJobObject,
    SetInformationJobObject, TerminateJobObject,
};
use windows_sys::Win32::System::Threading::{
    CREATE_NO_WINDOW, CREATE_SUSPENDED, OpenThread, ResumeThread, THREAD_SUSPEND_RESUME,
};

/// How long to wait for killed processes to go, and how often to look.
const LONGEST_EXIT: Duration = Duration::from_secs(10);
const EXIT_POLL: Duration = Duration::from_millis(1);

/// A job whose processes die when the harness does, however it ends: Windows then closes this, its only handle.
pub struct Group(OwnedHandle);

impl Group {
    /// Starts a command in a new job.
    pub fn spawn(command: &mut Command) -> io::Result<(Self, Child)> {
        let group = Self::new()?;
        // Suspended, it can start no child before it is in the job. With a hidden console of its own it gets no
        // Ctrl-C, which would end it in a way that looks like its own doing.
        let mut child = command.creation_flags(CREATE_SUSPENDED | CREATE_NO_WINDOW).spawn()?;
        group.add(&child).and_then(|()| resume(&child)).inspect_err(|_| drop(child.kill()))?;
        Ok((group, child))
    }

    fn new() -> io::Result<Self> {
        // SAFETY: both arguments are optional, and the handle is new.
        let job = unsafe { owned(CreateJobObjectW(null(), null())) }?;
        let mut limits = JOBOBJECT_EXTENDED_LIMIT_INFORMATION::default();
        // The second flag keeps a crash from waiting on a dialog.
        limits.BasicLimitInformation.LimitFlags =
            JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE | JOB_OBJECT_LIMIT_DIE_ON_UNHANDLED_EXCEPTION;
        let (kind, size) = (JobObjectExtendedLimitInformation, size_of_val(&limits) as u32);
        // SAFETY: `limits` is the structure that `kind` names, and has that size.
        checked(unsafe { SetInformationJobObject(job.as_raw_handle(), kind, from_ref(&limits).cast(), size) })?;
        Ok(Self(job))
    }

    fn add(&self, child: &Child) -> io::Result<()> {
        // SAFETY: both handles are open.
        checked(unsafe { AssignProcessToJobObject(self.0.as_raw_handle(), child.as_raw_handle()) })
    }

    /// Waits until all have gone, since Windows lets nobody remove a folder that one of them is in.
    pub fn kill(&mut self, _member: &mut Child) {
        // SAFETY: the handle is open.
        unsafe { TerminateJobObject(self.0.as_raw_handle(), 1) };
        let deadline = Instant::now() + LONGEST_EXIT;
        while self.processes().is_ok_and(|count| count > 0) && Instant::now() < deadline {
            std::thread::sleep(EXIT_POLL);
        }
    }

    fn processes(&self) -> io::Result<u32> {
        let mut counts = JOBOBJECT_BASIC_ACCOUNTING_INFORMATION::default();
        let (job, kind, size) = (self.0.as_raw_handle(), JobObjectBasicAccountingInformation, size_of_val(&counts));
        // SAFETY: `counts` is the structure that `kind` names, and has that size.
        checked(unsafe {
            QueryInformationJobObject(job, kind, from_mut(&mut counts).cast(), size as u32, null_mut())
        })?;
        Ok(counts.ActiveProcesses)
    }
}

/// Lets a suspended process run.
fn resume(child: &Child) -> io::Result<()> {
    let threads = threads_of(child)?;
    if threads.is_empty() {
        return Err(io::Error::other("the new process has no thread"));
    }
    for id in threads {
        // SAFETY: it takes no pointer, and the handle is new.
        let thread = unsafe { owned(OpenThread(THREAD_SUSPEND_RESUME, 0, id)) }?;
        // SAFETY: the handle is open.
        if unsafe { ResumeThread(thread.as_raw_handle()) } == u32::MAX {
            return Err(io::Error::last_os_error());
        }
    }
    Ok(())
}

/// The standard library does not give out a child's first thread, so it is looked for among all the system's.
fn threads_of(child: &Child) -> io::Result<Vec<u32>> {
    // SAFETY: it takes no pointer, and the handle is new.
    let snapshot = unsafe { owned(CreateToolhelp32Snapshot(TH32CS_SNAPTHREAD, 0)) }?;
    let mut entry = THREADENTRY32 { dwSize: size_of::<THREADENTRY32>() as u32, ..Default::default() };
    let mut threads = Vec::new();
    // SAFETY: the handle is open, and `entry` gives its own size.
    let mut has_entry = unsafe { Thread32First(snapshot.as_raw_handle(), &mut entry) };
    while has_entry != 0 {
        if entry.th32OwnerProcessID == child.id() {
            threads.push(entry.th32ThreadID);
        }
        // SAFETY: as above.
        has_entry = unsafe { Thread32Next(snapshot.as_raw_handle(), &mut entry) };
    }
    Ok(threads)
}

/// # Safety
///
/// `handle` must be what a call has just returned: a new handle that nothing else owns, or the sign of a failure.
unsafe fn owned(handle: HANDLE) -> io::Result<OwnedHandle> {
    if handle.is_null() || handle == INVALID_HANDLE_VALUE {
        return Err(io::Error::last_os_error());
    }
    // SAFETY: the caller has promised that nothing else owns it.
    Ok(unsafe { OwnedHandle::from_raw_handle(handle) })
}

/// Windows says that a call failed by returning zero.
fn checked(succeeded: i32) -> io::Result<()> {
    if succeeded == 0 { Err(io::Error::last_os_error()) } else { Ok(()) }
}
