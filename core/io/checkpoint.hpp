// Checkpoints: named fields on global boxes, whatever the ranks and back end that wrote them.
#pragma once

#include <anechoic/core/io/hdf5.hpp>
#include <functional>
#include <map>

namespace anechoic::io {

inline constexpr std::uint32_t checkpoint_format = 3;

/// A field without its type. Values come and go in C order.
struct StoredField {
  std::string name;
  Box global;
  Box owned;
  bool single_precision;
  std::function<std::vector<double>(const Box&)> read;
  std::function<void(const Box&, const std::vector<double>&)> write;
};

struct CheckpointHeader {
  std::int64_t step = 0;
  /// Whatever else the caller needs in order to resume.
  std::string notes;
  /// When writing, adds what is not a field to the file, such as particles.
  std::function<void(const Node& file)> extend{};
};

/// The file is on the disk, whole, or else it does not exist. Collective.
void write_checkpoint(const std::filesystem::path& path, const mpi::Communicator& ranks,
                      const CheckpointHeader& header, const std::vector<StoredField>& fields);

/// Throws std::runtime_error for a damaged file, and std::invalid_argument for a newer format.
CheckpointHeader read_checkpoint_header(const std::filesystem::path& path);

/// Collective. If the file is damaged, all ranks throw std::runtime_error.
void read_checkpoint(const std::filesystem::path& path, const mpi::Communicator& ranks,
                     const std::vector<StoredField>& fields);

}  // namespace anechoic::io
