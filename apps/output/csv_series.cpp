#include <anechoic/apps/output/csv_series.hpp>
#include <anechoic/apps/support/format.hpp>
#include <anechoic/apps/support/input_error.hpp>
#include <cerrno>
#include <charconv>
#include <cstring>

namespace anechoic::app {

namespace {

/// The bytes of the header and of the whole rows before a step; 0 if there is no such header.
std::uintmax_t length_before(const std::filesystem::path& path, const std::string& header,
                             std::int64_t step) {
  std::ifstream file(path);
  std::string line;
  if (!std::getline(file, line) || file.eof()) return 0;
  if (line != header) {
    throw InputError(
        path.string() +
        " has other columns than this run writes; move it away, or choose another --output");
  }
  std::uintmax_t length = line.size() + 1;
  while (std::getline(file, line) && !file.eof()) {
    std::int64_t row_step = step;
    std::from_chars(line.data(), line.data() + line.size(), row_step);
    if (row_step >= step) break;
    length += line.size() + 1;
  }
  return length;
}

}  // namespace

CsvSeries::CsvSeries(std::filesystem::path path, const std::vector<std::string>& columns,
                     std::int64_t first_step)
    : path_(std::move(path)) {
  const std::string header = "step,time," + join(columns, ",");
  const bool exists = std::filesystem::is_regular_file(path_);
  const std::uintmax_t kept = exists ? length_before(path_, header, first_step) : 0;
  if (exists) std::filesystem::resize_file(path_, kept);
  file_.open(path_, std::ios::app);
  write(kept == 0 ? header + "\n" : "");
}

void CsvSeries::append(std::int64_t step, double time,
                       const std::vector<std::vector<double>>& rows) {
  std::string lines;
  for (const std::vector<double>& row : rows) {
    lines += std::to_string(step) + "," + exact(time);
    for (const double value : row) lines += "," + exact(value);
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
