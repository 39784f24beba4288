// The folder that a run writes to.
#pragma once

#include <anechoic/apps/output/folder_lock.hpp>
#include <cstdint>
#include <filesystem>
#include <map>
#include <string>

namespace anechoic::app {

/// The files <prefix>_<step>.h5 of a folder, by step.
std::map<std::int64_t, std::filesystem::path> numbered_files(const std::filesystem::path& folder,
                                                             const std::string& prefix);

/// Checkpoints have a folder of their own, where openPMD readers do not take them for dumps.
inline std::filesystem::path checkpoint_folder(const std::filesystem::path& results) {
  return results / "checkpoints";
}

/// A named series has a folder of its own, with nothing else in it.
inline std::filesystem::path series_folder(const std::filesystem::path& results,
                                           const std::string& name) {
  return name.empty() ? results : results / "dumps" / name;
}

enum class EarlierResults { refuse, remove, keep };

/// Creates and locks the folder, or throws InputError. Files that no run wrote are always left
/// alone.
FolderLock prepare_folder(const std::filesystem::path& folder, EarlierResults earlier);

/// Replaces a file in one move, so that it is never seen half written. Makes its folder. Until then
/// the file's name ends in `suffix`.
void write_text_file(const std::filesystem::path& path, const std::string& contents,
                     const std::string& suffix = ".part");

/// Writes over a file where it lies, which works on a full disk if it does not grow. It reports no
/// failure.
void overwrite_text_file(const std::filesystem::path& path, const std::string& contents);

}  // namespace anechoic::app
