#include <algorithm>
#include <anechoic/apps/output/csv_series.hpp>
#include <anechoic/apps/output/results_folder.hpp>
#include <anechoic/apps/support/format.hpp>
#include <anechoic/apps/support/input_error.hpp>
#include <cerrno>
#include <charconv>
#include <cstring>
#include <limits>

namespace anechoic::app {

namespace {

/// Calls visit(line) for the header and the whole rows before a step, and returns their bytes.
template <class Visit>
std::uintmax_t for_lines_before(const std::filesystem::path& path, std::int64_t step,
                                const Visit& visit) {
  std::ifstream file(path);
  std::uintmax_t length = 0;
  for (std::string line; std::getline(file, line) && !file.eof(); length += line.size() + 1) {
    std::int64_t row_step = step;
    std::from_chars(line.data(), line.data() + line.size(), row_step);
    if (length > 0 && row_step >= step) break;
    visit(line);
  }
  return length;
}

}  // namespace

CsvSeries::CsvSeries(std::filesystem::path path, const std::vector<std::string>& columns,
                     std::int64_t first_step)
    : path_(std::move(path)) {
  std::vector<std::string> header;
  if (std::filesystem::is_regular_file(path_)) {
    const std::uintmax_t kept = for_lines_before(path_, first_step, [&](const std::string& line) {
      if (header.empty()) header = split(line, ',');
    });
    if (kept > 0 && (header.size() < 2 || header[0] != "step" || header[1] != "time")) {
      throw InputError(path_.string() +
                       " is not a run's; move it away, or choose another --output");
    }
    std::filesystem::resize_file(path_, kept);
  }
  const std::size_t known = header.size();
  if (header.empty()) header = {"step", "time"};
  for (const std::string& column : columns) {
    places_.push_back(std::find(header.begin(), header.end(), column) - header.begin() - 2);
    if (places_.back() + 2 == header.size()) header.push_back(column);
  }
  width_ = header.size() - 2;
  if (known > 0 && header.size() > known) {
    std::string unknown;
    for (std::size_t n = known; n < header.size(); ++n) unknown += ",nan";
    std::string lines;
    for_lines_before(path_, first_step, [&](const std::string& line) {
      lines += (lines.empty() ? join(header, ",") : line + unknown) + "\n";
    });
    write_text_file(path_, lines);
  }
  file_.open(path_, std::ios::app);
  write(known == 0 ? join(header, ",") + "\n" : "");
}

void CsvSeries::append(std::int64_t step, double time,
                       const std::vector<std::vector<double>>& rows) {
  std::string lines;
  std::vector<double> values(width_, std::numeric_limits<double>::quiet_NaN());
  for (const std::vector<double>& row : rows) {
    for (std::size_t n = 0; n < row.size(); ++n) values[places_[n]] = row[n];
    lines += std::to_string(step) + "," + exact(time);
    for (const double value : values) lines += "," + exact(value);
    lines += "\n";
  }
  write(lines);
}

void CsvSeries::write(const std::string& lines) {
  if (!(file_ << lines << std::flush)) {
    throw std::runtime_error(text("cannot write ", path_.string(), ": ", std::strerror(errno)));
  }
}

}  // namespace anechoic::app
