// Keeps a second run out of a folder while one writes to it.
#pragma once

#include <filesystem>
#include <memory>

namespace anechoic::app {

/// The lock ends with its last copy, or with the process, however that ends. One process may lock a
/// folder many times.
using FolderLock = std::shared_ptr<void>;

/// Creates the folder if need be. Throws InputError if another process holds it, or it cannot be
/// written to. Call it on one rank.
FolderLock lock_folder(const std::filesystem::path& folder);

}  // namespace anechoic::app
