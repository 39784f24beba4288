// A CSV file that grows as a run goes on. Each row begins with its step and time.
#pragma once

#include <cstdint>
#include <filesystem>
#include <fstream>
#include <string>
#include <vector>

namespace anechoic::app {

class CsvSeries {
 public:
  /// Keeps the rows of an existing file that come before `first_step`, and goes on from there.
  /// A column that only those rows or only the new ones have is NaN in the others.
  CsvSeries(std::filesystem::path path, const std::vector<std::string>& columns,
            std::int64_t first_step);

  const std::filesystem::path& path() const { return path_; }

  /// The rows are in the file when this returns.
  void append(std::int64_t step, double time, const std::vector<std::vector<double>>& rows);

 private:
  void write(const std::string& lines);

  std::filesystem::path path_;
  std::ofstream file_;
  std::vector<std::size_t> places_;  ///< Where each of our columns lies among the file's.
  std::size_t width_ = 0;
};

}  // namespace anechoic::app
