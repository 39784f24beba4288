#include <iconv.h>

#include <algorithm>
#include <anechoic/apps/deck/deck_text.hpp>
#include <anechoic/apps/support/format.hpp>
#include <anechoic/apps/support/input_error.hpp>
#include <cerrno>
#include <cstring>
#include <fstream>
#include <optional>

namespace anechoic::app {
namespace {

std::optional<std::string> to_utf8(std::string bytes, const char* encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) return {};
  std::string converted(2 * bytes.size() + 4, '\0');
  char* in = bytes.data();
  char* out = converted.data();
  std::size_t in_left = bytes.size();
  std::size_t out_left = converted.size();
  iconv(converter, &in, &in_left, &out, &out_left);
  iconv_close(converter);
  if (in_left != 0) return {};
  converted.resize(converted.size() - out_left);
  return converted;
}

bool starts_with(const std::string& bytes, const std::string& mark) {
  return bytes.compare(0, mark.size(), mark) == 0;
}

/// The position just after the string that opens at `at`.
std::size_t skip_string(const std::string& toml, std::size_t at) {
  const char quote = toml[at];
  const std::size_t width = toml.compare(at, 3, std::string(3, quote)) == 0 ? 3 : 1;
  for (at += width; at < toml.size(); ++at) {
    if (toml.compare(at, width, std::string(width, quote)) == 0) {
      return width == 1 ? at + 1 : std::min(toml.find_first_not_of(quote, at), at + 5);
    }
    if (toml[at] == '\n' && width == 1) break;
    if (toml[at] == '\\' && quote == '"') ++at;
  }
  return at;
}

}  // namespace

const std::vector<LookAlike>& look_alikes() {
  static const std::vector<LookAlike> signs{
      {"\u2212", "-", "a typeset minus"},   {"\u2010", "-", "a typeset hyphen"},
      {"\u2011", "-", "a no-break hyphen"}, {"\u2012", "-", "a figure dash"},
      {"\u2013", "-", "an en dash"},        {"\u2014", "-", "an em dash"},
      {"\u00a0", " ", "a no-break space"},  {"\u202f", " ", "a narrow no-break space"},
      {"\u2009", " ", "a thin space"},      {"\u2002", " ", "an en space"},
      {"\u2003", " ", "an em space"},       {"\u200b", "", "a zero-width space"},
      {"\u00d7", "*", "a times sign"},      {"\u00b7", "*", "a middle dot"},
      {"\u22c5", "*", "a dot operator"},    {"\u2264", "<=", "a typeset <="},
      {"\u2265", ">=", "a typeset >="},     {"\u03c0", "pi", "a Greek pi"}};
  return signs;
}

std::string read_deck_file(const std::filesystem::path& path) {
  std::ifstream file(path, std::ios::binary);
  std::string bytes(max_deck_bytes + 1, '\0');
  if (file) file.read(bytes.data(), static_cast<std::streamsize>(bytes.size()));
  if (!file && !file.eof()) {
    throw InputError(text("cannot read the deck ", path.string(), ": ", std::strerror(errno)));
  }
  bytes.resize(file.gcount());
  if (bytes.size() > max_deck_bytes) {
    throw InputError(path.string() + ": a deck may be 1 MiB at most; is this the right file?");
  }
  return bytes;
}

std::string decode_deck(const std::string& bytes, const std::string& name) {
  const std::string utf8_mark = "\xEF\xBB\xBF";
  std::optional<std::string> decoded;
  if (starts_with(bytes, "\xFF\xFE") || (bytes.size() > 1 && bytes[1] == '\0')) {
    decoded = to_utf8(bytes, "UTF-16LE");
  } else if (starts_with(bytes, "\xFE\xFF") || (!bytes.empty() && bytes[0] == '\0')) {
    decoded = to_utf8(bytes, "UTF-16BE");
  } else {
    const std::string body = bytes.substr(starts_with(bytes, utf8_mark) ? utf8_mark.size() : 0);
    decoded = to_utf8(body, "UTF-8");
    if (!decoded) decoded = to_utf8(body, "ISO-8859-1");
  }
  if (!decoded || decoded->find('\0') != std::string::npos) {
    throw InputError(name + ": this is not a text file; save the deck as UTF-8");
  }
  std::string clean;
  const std::string& raw = *decoded;
  for (std::size_t at = starts_with(raw, utf8_mark) ? utf8_mark.size() : 0; at < raw.size(); ++at) {
    if (raw.compare(at, 2, "\r\n") != 0) clean += raw[at] == '\r' ? '\n' : raw[at];
  }
  return clean;
}

void check_nesting(const std::string& toml, const std::string& name) {
  int brackets = 0;
  int dots = 0;
  std::size_t at = 0;
  while (at < toml.size()) {
    const char letter = toml[at];
    if (letter == '[' || letter == '{') ++brackets;
    if (letter == ']' || letter == '}') brackets = std::max(0, brackets - 1);
    if (letter == '.') ++dots;
    if (std::string_view(",=\n+*/(").find(letter) != std::string_view::npos) dots = 0;
    if (std::max(brackets, dots) > max_deck_nesting) {
      const auto line = 1 + std::count(toml.data(), toml.data() + at, '\n');
      throw InputError(text(name, ":", line, ": keys and brackets may nest ", max_deck_nesting,
                            " deep at most"));
    }
    if (letter == '"' || letter == '\'') {
      at = skip_string(toml, at);
    } else {
      at = letter == '#' ? toml.find('\n', at) : at + 1;
    }
  }
}

}  // namespace anechoic::app
