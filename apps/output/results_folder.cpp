#include <anechoic/apps/output/results_folder.hpp>
#include <anechoic/apps/support/format.hpp>
#include <anechoic/apps/support/input_error.hpp>
#include <cerrno>
#include <charconv>
#include <cstring>
#include <fstream>
#include <vector>

namespace anechoic::app {

namespace fs = std::filesystem;

std::map<std::int64_t, fs::path> numbered_files(const fs::path& folder, const std::string& prefix) {
  std::map<std::int64_t, fs::path> files;
  std::error_code unreadable;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, unreadable)) {
    const std::string stem = entry.path().stem().string();
    if (entry.path().extension() != ".h5" || stem.rfind(prefix + "_", 0) != 0) continue;
    std::int64_t step = -1;
    const char* end = stem.data() + stem.size();
    if (std::from_chars(stem.data() + prefix.size() + 1, end, step).ptr == end && step >= 0) {
      files[step] = entry.path();
    }
  }
  return files;
}

FolderLock prepare_folder(const fs::path& folder, EarlierResults earlier) {
  FolderLock lock = lock_folder(folder);
  std::error_code error;
  std::vector<fs::path> results;
  for (const auto& file : numbered_files(folder, "fields")) results.push_back(file.second);
  for (const fs::directory_entry& series : fs::directory_iterator(folder / "dumps", error)) {
    for (const auto& file : numbered_files(series.path(), "fields")) results.push_back(file.second);
  }
  for (const auto& file : numbered_files(checkpoint_folder(folder), "step"))
    results.push_back(file.second);
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, error)) {
    const std::string name = entry.path().filename().string();
    const bool probe = name.rfind("probe_", 0) == 0 && entry.path().extension() == ".csv";
    if (probe || name == "scalars.csv" || name == "summary.json") results.push_back(entry.path());
  }
  if (!results.empty() && earlier == EarlierResults::refuse) {
    throw InputError(text(folder.string(),
                          " holds earlier results; choose another --output, or add ",
                          "--overwrite to replace them or --restart to go on from them"));
  }
  if (earlier != EarlierResults::keep) {
    for (const fs::path& result : results) fs::remove(result);
  }
  return lock;
}

void write_text_file(const fs::path& path, const std::string& contents, const std::string& suffix) {
  // If the folder cannot be made, the write fails and tells why.
  std::error_code ignored;
  fs::create_directories(path.parent_path(), ignored);
  const fs::path partial = path.string() + suffix;
  std::ofstream file(partial);
  file << contents;
  file.close();
  if (!file) {
    const std::string cause = std::strerror(errno);
    fs::remove(partial, ignored);
    throw std::runtime_error(text("cannot write ", path.string(), ": ", cause));
  }
  fs::rename(partial, path);
}

void overwrite_text_file(const fs::path& path, const std::string& contents) {
  std::fstream file(path, std::ios::in | std::ios::out);
  std::error_code ignored;
  if (file << contents << std::flush) fs::resize_file(path, contents.size(), ignored);
}

}  // namespace anechoic::app
