// From a file as someone saved it to clean UTF-8.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace anechoic::app {

inline constexpr std::size_t max_deck_bytes = 1 << 20;
inline constexpr int max_deck_nesting = 16;

std::string read_deck_file(const std::filesystem::path& path);

/// Accepts UTF-8 and UTF-16 with or without a byte-order mark, Latin-1, and any line ending.
std::string decode_deck(const std::string& bytes, const std::string& name);

/// Refuses brackets and dotted keys that nest deep enough to exhaust the parser's stack.
void check_nesting(const std::string& toml, const std::string& name);

/// A sign that comes along when text is pasted from a paper.
struct LookAlike {
  const char* pasted;
  const char* plain;
  const char* name;
};

const std::vector<LookAlike>& look_alikes();

}  // namespace anechoic::app
