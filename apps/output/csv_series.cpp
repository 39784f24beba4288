#include <anechoic/apps/format.hpp>
#include <anechoic/apps/output/csv_series.hpp>
#include <cerrno>
#include <cstring>

namespace anechoic::app {

CsvSeries::CsvSeries(std::filesystem::path path, const std::vector<std::string>& columns)
    : path_(std::move(path)), file_(path_) {
  write("step,time," + join(columns, ",") + "\n");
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
