#include <algorithm>
#include <anechoic/apps/support/format.hpp>
#include <array>
#include <cctype>
#include <charconv>
#include <cmath>
#include <iomanip>

namespace anechoic::app {
namespace {

// The edit distance counts insertions, deletions, substitutions and swaps of neighbours.
std::size_t edit_distance(const std::string& a, const std::string& b) {
  std::vector<std::vector<std::size_t>> d(a.size() + 1, std::vector<std::size_t>(b.size() + 1));
  for (std::size_t i = 0; i <= a.size(); ++i) {
    for (std::size_t j = 0; j <= b.size(); ++j) {
      if (i == 0 || j == 0) {
        d[i][j] = i + j;
        continue;
      }
      d[i][j] = std::min(
          {d[i - 1][j] + 1, d[i][j - 1] + 1, d[i - 1][j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        d[i][j] = std::min(d[i][j], d[i - 2][j - 2] + 1);
      }
    }
  }
  return d.back().back();
}

}  // namespace

std::string exact(double value) {
  std::array<char, 32> digits{};
  const bool whole = std::abs(value) < 1e15 && value == std::round(value);
  char* const last = digits.data() + digits.size();
  return {digits.data(),
          whole ? std::to_chars(digits.data(), last, value, std::chars_format::fixed).ptr
                : std::to_chars(digits.data(), last, value).ptr};
}

std::string scientific(double value, int decimals) {
  return text(std::scientific, std::setprecision(decimals), value);
}

std::string byte_size(double bytes) {
  constexpr std::array<const char*, 6> units{"B", "kB", "MB", "GB", "TB", "PB"};
  std::size_t unit = 0;
  for (; bytes >= 999.5 && unit + 1 < units.size(); ++unit) bytes /= 1000;
  return text(std::setprecision(3), bytes, " ", units[unit]);
}

std::string duration(double seconds) {
  if (seconds < 100) return text(std::setprecision(seconds < 10 ? 2 : 3), seconds, " s");
  const auto minutes = std::llround(seconds / 60);
  return minutes < 100 ? text(minutes, " min") : text(minutes / 60, " h ", minutes % 60, " min");
}

std::string millions(double count) {
  return count < 9.95e6 ? text(std::setprecision(2), count / 1e6) : text(std::llround(count / 1e6));
}

std::string speed(double cells_a_second, double particles_a_second) {
  const std::string cells = millions(cells_a_second) + " Mcell/s";
  return particles_a_second > 0 ? millions(particles_a_second) + " Mparticle/s and " + cells
                                : cells;
}

std::string join(const std::vector<std::string>& parts, const std::string& separator) {
  std::string joined;
  for (const std::string& part : parts) joined += (&part == parts.data() ? "" : separator) + part;
  return joined;
}

std::vector<std::string> split(const std::string& line, char separator) {
  std::vector<std::string> parts;
  std::istringstream stream(line);
  for (std::string part; std::getline(stream, part, separator);) parts.push_back(part);
  return parts;
}

std::string lower_case(std::string word) {
  for (char& letter : word)
    letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
  return word;
}

std::string suggestion(const std::string& word, const std::vector<std::string>& choices) {
  constexpr std::size_t longest_word = 64;
  const std::string* nearest = nullptr;
  std::size_t least = std::min<std::size_t>(3, word.size() / 3) + 1;
  for (const std::string& choice : choices) {
    if (std::max(word.size(), choice.size()) > longest_word) continue;
    const std::size_t distance = edit_distance(lower_case(word), lower_case(choice));
    if (distance < least) {
      least = distance;
      nearest = &choice;
    }
  }
  if (nearest != nullptr) return "did you mean \"" + *nearest + "\"?";
  return choices.empty() ? "remove it" : "use one of " + join(choices, ", ");
}

bool is_identifier(const std::string& name) {
  const auto allowed = [](unsigned char c) { return std::isalnum(c) != 0 || c == '_'; };
  return !name.empty() && std::isdigit(static_cast<unsigned char>(name[0])) == 0 &&
         std::all_of(name.begin(), name.end(), allowed);
}

}  // namespace anechoic::app
