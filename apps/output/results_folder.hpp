// The folder that a run writes to.
#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <string>

namespace anechoic::app {

/// The files <prefix>_<step>.h5 of a folder, by step.
std::map<std::int64_t, std::filesystem::path> numbered_files(const std::filesystem::path& folder,
                                                             const std::string& prefix);

/// Creates the folder. Earlier results in it are an InputError, or are removed if `overwrite` is
/// set; other files are left alone.
void prepare_folder(const std::filesystem::path& folder, bool overwrite);

/// Replaces a file in one move, so that it is never seen half written.
void write_text_file(const std::filesystem::path& path, const std::string& contents);

}  // namespace anechoic::app
