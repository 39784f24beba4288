#include <anechoic/core/detail/memory/slabs.hpp>
#include <anechoic/core/io/checkpoint.hpp>
#include <anechoic/version.hpp>
#include <cmath>
#include <cstring>
#include <stdexcept>

namespace anechoic::io {
namespace {

/// A sum of hashes of each value with its place, so that it is the same for any split.
class Checksum {
 public:
  void add(const Box& box, const std::vector<double>& values) {
    auto value = values.begin();
    for_each_point(box, [&](const Index& p) {
      std::uint64_t hash = 0;
      std::memcpy(&hash, &*value++, sizeof hash);
      for (int axis = 0; axis < 3; ++axis) {
        hash = (hash ^ (hash >> 32) ^ static_cast<std::uint32_t>(p[axis])) * 0x9E3779B97F4A7C15;
      }
      sum_ += static_cast<std::uint32_t>(hash >> 32);
    });
  }

  double total(const mpi::Communicator& ranks) const { return std::fmod(ranks.sum(sum_), 0x1p32); }

 private:
  std::uint32_t sum_ = 0;
};

/// The FNV-1a hash of the step and the notes.
std::uint32_t checksum_of(const CheckpointHeader& header) {
  std::uint32_t hash = 2166136261U;
  for (const unsigned char byte : std::to_string(header.step) + header.notes)
    hash = (hash ^ byte) * 16777619U;
  return hash;
}

std::vector<Box> slabs_of(const StoredField& field) {
  return anechoic::detail::slabs(field.owned, 0, anechoic::detail::large_slab);
}

Extents shape(const Box& box) {
  return {static_cast<std::uint64_t>(box.extent(0)), static_cast<std::uint64_t>(box.extent(1)),
          static_cast<std::uint64_t>(box.extent(2))};
}

Extents start(const Box& part, const Box& global) { return shape({global.lo, part.lo}); }

}  // namespace

void write_checkpoint(const std::filesystem::path& path, const mpi::Communicator& ranks,
                      const CheckpointHeader& header, const std::vector<StoredField>& fields) {
  const auto fill = [&](const Node& file) {
    file.set("anechoicCheckpoint", checkpoint_format);
    file.set("softwareVersion", std::string(version));
    file.set("step", static_cast<double>(header.step));
    file.set("checksum", checksum_of(header));
    file.add_text("notes", header.notes, ranks.rank() == 0);
    const Node group = file.add_group("fields");
    for (const StoredField& field : fields) {
      const Node dataset =
          group.add_dataset(field.name, shape(field.global), {field.single_precision, false});
      std::vector<Box> parts = slabs_of(field);
      parts.resize(static_cast<std::size_t>(ranks.max(static_cast<double>(parts.size()))));
      Checksum checksum;
      for (const Box& part : parts) {
        const std::vector<double> values = field.read(part);
        checksum.add(part, values);
        dataset.write(start(part, field.global), shape(part), values);
      }
      dataset.set("checksum", checksum.total(ranks));
    }
    if (header.extend) header.extend(file);
  };
  Node::write_file(path, ranks, fill, true);
}

CheckpointHeader read_checkpoint_header(const std::filesystem::path& path) {
  const Node file = Node::open_file(path);
  if (file.number("anechoicCheckpoint") > checkpoint_format) {
    throw std::invalid_argument(path.string() + " was written by Anechoic " +
                                file.text("softwareVersion") +
                                " in a newer format; restart with that version");
  }
  const double step = file.number("step");
  CheckpointHeader header{std::abs(step) < 0x1p62 ? static_cast<std::int64_t>(step) : -1,
                          file.read_text("notes")};
  if (file.number("anechoicCheckpoint") > 2 && file.number("checksum") != checksum_of(header))
    throw std::runtime_error("cannot read " + path.string() +
                             ": its step or its notes fail their checksum");
  return header;
}

void read_checkpoint(const std::filesystem::path& path, const mpi::Communicator& ranks,
                     const std::vector<StoredField>& fields) {
  for (const StoredField& field : fields) {
    Checksum checksum;
    double stored = -1;
    try {
      const Node dataset = Node::open_file(path).child("fields/" + field.name);
      for (const Box& part : slabs_of(field)) {
        const std::vector<double> values = dataset.read(start(part, field.global), shape(part));
        checksum.add(part, values);
        field.write(part, values);
      }
      if (dataset.shape() == shape(field.global)) stored = dataset.number("checksum");
    } catch (const std::runtime_error&) {  // The other ranks have to hear of it too.
    }
    if (ranks.max(checksum.total(ranks) == stored ? 0.0 : 1.0) > 0) {
      throw std::runtime_error("cannot read " + path.string() + ": " + field.name +
                               " is missing or fails its checksum");
    }
  }
}

}  // namespace anechoic::io
