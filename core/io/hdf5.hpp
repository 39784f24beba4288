// HDF5 with handles that close themselves and errors that throw std::runtime_error.
#pragma once

#include <anechoic/core/mpi/communicator.hpp>
#include <complex>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <string>
#include <vector>

namespace anechoic::io {

using Extents = std::vector<std::uint64_t>;

/// How a dataset stores its values. In memory they are doubles, or pairs of them.
struct Element {
  bool single = false;
  bool complex = false;
  bool whole = false;  ///< Unsigned, of 64 bits.
};

/// A file, a group or a dataset. In a file that ranks share, all of them make the same calls.
class Node {
 public:
  static Node open_file(const std::filesystem::path& path);

  /// Lets `fill` write a file, which takes its name only once it is whole. With `durable` it is on
  /// the disk by then.
  static void write_file(const std::filesystem::path& path, const mpi::Communicator& ranks,
                         const std::function<void(const Node&)>& fill, bool durable = false);

  Node child(const std::string& name) const;
  bool has_child(const std::string& name) const;
  std::vector<std::string> children() const;
  bool is_dataset() const;

  Node add_group(const std::string& name) const;
  Node add_dataset(const std::string& name, const Extents& shape, Element element) const;

  /// A dataset of bytes, for a text too long for an attribute. One rank `writes` it.
  void add_text(const std::string& name, const std::string& text, bool writes) const;
  std::string read_text(const std::string& name) const;

  void set(const char* attribute, double value) const;
  void set(const char* attribute, std::uint32_t value) const;
  void set(const char* attribute, const std::string& value) const;
  void set(const char* attribute, const std::vector<double>& values) const;
  void set(const char* attribute, const std::vector<std::uint64_t>& values) const;
  void set(const char* attribute, const std::vector<std::complex<double>>& values) const;
  void set(const char* attribute, const std::vector<std::string>& values) const;

  bool has_attribute(const char* attribute) const;
  /// Complex numbers come as pairs.
  std::vector<double> numbers(const char* attribute) const;
  std::vector<std::string> texts(const char* attribute) const;
  double number(const char* attribute) const { return numbers(attribute).at(0); }
  std::string text(const char* attribute) const { return texts(attribute).at(0); }

  Extents shape() const;
  Element element() const;
  /// A rank with nothing to write takes part with a count of zero.
  void write(const Extents& start, const Extents& count, const std::vector<double>& values) const;
  std::vector<double> read(const Extents& start, const Extents& count) const;

 private:
  class Handle;

  Node(std::int64_t id, std::string file, bool shared);
  std::int64_t id() const;
  std::int64_t checked(std::int64_t result) const;
  Handle own(std::int64_t id) const;
  Node adopt(std::int64_t id) const { return {checked(id), file_, shared_}; }
  Handle complex_type(bool single) const;
  void require_filters() const;
  Handle select(const Extents& start, const Extents& count) const;
  void set(const char* attribute, std::int64_t type, const Extents& shape, const void* data) const;

  std::shared_ptr<Handle> handle_;
  std::string file_;
  bool shared_;
};

namespace detail {

/// Returns when a file or folder is on the disk.
void sync_to_disk(const std::filesystem::path& path);

std::string hdf5_version();

}  // namespace detail

}  // namespace anechoic::io
