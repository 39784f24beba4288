#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <anechoic/apps/output/folder_lock.hpp>
#include <anechoic/apps/support/format.hpp>
#include <anechoic/apps/support/input_error.hpp>
#include <anechoic/apps/support/warnings.hpp>
#include <cerrno>
#include <cstring>
#include <map>

namespace anechoic::app {
namespace {

/// A file with one of POSIX's locks, which network file systems honour too.
class LockFile {
 public:
  explicit LockFile(std::filesystem::path path)
      : path_(std::move(path)),
        descriptor_(open(path_.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666)) {}
  ~LockFile() {
    if (locked_ && has_its_name()) unlink(path_.c_str());
    if (descriptor_ >= 0) close(descriptor_);
  }
  LockFile(const LockFile&) = delete;
  LockFile& operator=(const LockFile&) = delete;

  bool is_open() const { return descriptor_ >= 0; }

  /// Returns 0, or the cause as errno names it.
  int lock() {
    struct flock whole {};
    whole.l_type = F_WRLCK;
    const int cause = fcntl(descriptor_, F_SETLK, &whole) == 0 ? 0 : errno;
    locked_ = cause != EACCES && cause != EAGAIN;
    return cause;
  }

  /// False if the last holder has removed the file since it was opened.
  bool has_its_name() const {
    struct stat opened {};
    struct stat named {};
    return fstat(descriptor_, &opened) == 0 && stat(path_.c_str(), &named) == 0 &&
           opened.st_ino == named.st_ino;
  }

 private:
  std::filesystem::path path_;
  int descriptor_;
  bool locked_ = false;
};

}  // namespace

FolderLock lock_folder(const std::filesystem::path& folder) {
  // Closing any descriptor of a file would end this process's lock on it, so all share one.
  static std::map<std::filesystem::path, std::weak_ptr<LockFile>> held;
  const auto unwritable = [&](const std::string& cause) {
    return InputError(
        text("cannot write to ", folder.string(), ": ", cause, "; choose another --output"));
  };
  std::error_code error;
  std::filesystem::create_directories(folder, error);
  if (error) throw unwritable(error.message());
  const std::filesystem::path path = std::filesystem::canonical(folder) / ".lock";
  if (const auto own = held[path].lock(); own && own->has_its_name()) return own;
  for (;;) {
    const auto file = std::make_shared<LockFile>(path);
    if (!file->is_open()) throw unwritable(std::strerror(errno));
    const int cause = file->lock();
    if (cause == EACCES || cause == EAGAIN)
      throw InputError(text(folder.string(),
                            " is locked by a run that is still going; wait for it or stop it, or "
                            "choose another --output"));
    if (!file->has_its_name()) continue;
    if (cause != 0)
      warn(text("cannot lock ", folder.string(), ": ", std::strerror(cause),
                "; see to it that no other run writes there"));
    held[path] = file;
    return file;
  }
}

}  // namespace anechoic::app
