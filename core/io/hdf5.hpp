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
  /// For reading, by each rank on its own.
  static Node open_file(const std::filesystem::path& path);

  /// Lets `fill` write a file, which takes its name only once it is whole. With `durable` it is on
  /// the disk by then.
  static void write_file(const std::filesystem::path& path, const mpi::Communicator& ranks,
                         const std::function<void(const Node&)>& fill, bool durable = false);

  /// The group or dataset at a path below this one.
  Node child(const std::string& name) const;
  /// Whether a group has a member of this name.
  bool has_child(const std::string& name) const;
  /// The names of a group's members.
  std::vector<std::string> children() const;
  /// False for a file or a group.
  bool is_dataset() const;

  /// Makes a group in this one.
  Node add_group(const std::string& name) const;
  /// Makes a dataset in this group, for write() to fill.
  Node add_dataset(const std::string& name, const Extents& shape, Element element) const;

  /// A dataset of bytes, for a text too long for an attribute. One rank `writes` it.
  void add_text(const std::string& name, const std::string& text, bool writes) const;
  /// What add_text() has written.
  std::string read_text(const std::string& name) const;

  /// Writes an attribute: a real number.
  void set(const char* attribute, double value) const;
  /// Writes a whole number.
  void set(const char* attribute, std::uint32_t value) const;
  /// Writes a text.
  void set(const char* attribute, const std::string& value) const;
  /// Writes a list of real numbers.
  void set(const char* attribute, const std::vector<double>& values) const;
  /// Writes a list of whole numbers.
  void set(const char* attribute, const std::vector<std::uint64_t>& values) const;
  /// Writes a list of complex numbers.
  void set(const char* attribute, const std::vector<std::complex<double>>& values) const;
  /// Writes a list of texts.
  void set(const char* attribute, const std::vector<std::string>& values) const;

  /// Whether this node has an attribute of that name.
  bool has_attribute(const char* attribute) const;
  /// Complex numbers come as pairs.
  std::vector<double> numbers(const char* attribute) const;
  /// Reads an attribute that holds texts.
  std::vector<std::string> texts(const char* attribute) const;
  /// The first of numbers().
  double number(const char* attribute) const { return numbers(attribute).at(0); }
  /// The first of texts().
  std::string text(const char* attribute) const { return texts(attribute).at(0); }

  /// A dataset's length along each axis.
  Extents shape() const;
  /// How a dataset stores its values.
  Element element() const;
  /// A rank with nothing to write takes part with a count of zero.
  void write(const Extents& start, const Extents& count, const std::vector<double>& values) const;
  /// A block of a dataset, in C order.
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
