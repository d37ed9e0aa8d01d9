//! Opens files through their open folder, which spares the system looking up the folder's path for each.

pub use system::{Folder, Folders};

#[cfg(target_os = "linux")]
mod system {
    use std::fs::File;
    use std::os::fd::{AsRawFd, OwnedFd};
    use std::path::Path;
    use std::sync::{Arc, LazyLock};

    use rustix::fs::{Mode, OFlags, fstatfs, open, openat};
    use rustix::process::{Resource, getrlimit};

    /// Waiting jobs keep their folders open. With more than 64 descriptors in all, Linux would stall every thread to
    /// enlarge its table.
    const MOST_DESCRIPTORS: u64 = 44;

    /// Under a low limit, so many descriptors are left for the files themselves.
    const SPARED_DESCRIPTORS: u64 = 32;

    /// The magic numbers of ext4, XFS, Btrfs, tmpfs and overlayfs.
    const LOCAL_FILE_SYSTEMS: [u32; 5] = [0xEF53, 0x5846_5342, 0x9123_683E, 0x0102_1994, 0x794C_7630];

    pub struct Folder {
        descriptor: OwnedFd,
        is_local: bool,
    }

    /// The path up to its last slash, and the name after it.
    fn split(path: &Path) -> (&[u8], &[u8]) {
        let bytes = path.as_os_str().as_encoded_bytes();
        bytes.split_at(packmatch::bytes::memrchr(b'/', bytes).map_or(0, |slash| slash + 1))
    }

    impl Folder {
        fn open(path: &[u8]) -> Option<Folder> {
            static LIMIT: LazyLock<u64> =
                LazyLock::new(|| getrlimit(Resource::Nofile).current.unwrap_or(u64::MAX));
            let descriptor =
                open(path, OFlags::PATH | OFlags::DIRECTORY | OFlags::CLOEXEC, Mode::empty()).ok()?;
            let most = MOST_DESCRIPTORS.min(LIMIT.saturating_sub(SPARED_DESCRIPTORS));
            if descriptor.as_raw_fd() as u64 >= most {
                return None;
            }
            let is_local = LOCAL_FILE_SYSTEMS.contains(&(fstatfs(&descriptor).ok()?.f_type as u32));
            Some(Folder { descriptor, is_local })
        }

        /// Whether its files give less than a read asks for only at their end, or before a bad sector.
        pub fn is_local(&self) -> bool {
            self.is_local
        }

        /// `path` lies in this folder.
        pub fn open_file(&self, path: &Path) -> Option<File> {
            let (_, name) = split(path);
            openat(&self.descriptor, name, OFlags::RDONLY | OFlags::CLOEXEC, Mode::empty())
                .ok()
                .map(File::from)
        }
    }

    /// Opens a folder once for the files that follow each other in it.
    #[derive(Default)]
    pub struct Folders {
        last_path: Vec<u8>,
        last: Option<Arc<Folder>>,
    }

    impl Folders {
        pub fn holding(&mut self, file: &Path) -> Option<Arc<Folder>> {
            let (path, _) = split(file);
            if path != self.last_path {
                self.last = Folder::open(path).map(Arc::new);
                path.clone_into(&mut self.last_path);
            }
            self.last.clone()
        }
    }
}

#[cfg(not(target_os = "linux"))]
mod system {
    use std::path::Path;

    pub enum Folder {}

    impl Folder {
        pub fn is_local(&self) -> bool {
            match *self {}
        }

        pub fn open_file(&self, _: &Path) -> Option<std::fs::File> {
            match *self {}
        }
    }

    #[derive(Default)]
    pub struct Folders {}

    impl Folders {
        pub fn holding(&mut self, _: &Path) -> Option<std::sync::Arc<Folder>> {
            None
        }
    }
}
