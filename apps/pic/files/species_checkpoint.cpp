#include <anechoic/apps/pic/files/global_offsets.hpp>
#include <anechoic/apps/pic/files/species_checkpoint.hpp>
#include <anechoic/apps/pic/kernels/random.hpp>
#include <numeric>
#include <stdexcept>

namespace anechoic::pic {
namespace {

/// A row holds the bin of the last sort, the id, the node, and then the species' attributes.
constexpr int leading_numbers = 5;

void add_to_rows(std::vector<double>& rows, Particle p, int bin, const std::vector<int>& slots) {
  rows.insert(rows.end(), {1.0 * bin, static_cast<double>(p.id), 1.0 * p.node[0], 1.0 * p.node[1],
                           1.0 * p.node[2]});
  for (const int slot : slots) rows.push_back(p[slot]);
}

/// Converts a number from a file that may be damaged. One that is out of range becomes 0.
template <class Whole>
Whole whole_of(double value, double lowest = 0, double highest = 0x1p62) {
  return value >= lowest && value <= highest ? static_cast<Whole>(value) : 0;
}

Particle particle_of(const double* row, const std::vector<int>& slots) {
  Particle p{};
  p.id = whole_of<std::uint64_t>(row[1]);
  for (int axis = 0; axis < 3; ++axis)
    p.node[axis] = whole_of<int>(row[2 + axis], -0x1p31, 0x1p31 - 1);
  for (std::size_t n = 0; n < slots.size(); ++n) p[slots[n]] = row[leading_numbers + n];
  return p;
}

/// The checksum is the sum of the rows' hashes, and so the same in any order.
double sum_over(const mpi::Communicator& ranks, std::uint32_t own) {
  return std::fmod(ranks.sum(own), 0x1p32);
}

/// A patch holds its first row, its count of rows, and then this layout of the rank's bins.
std::vector<double> layout_of(const Bins& bins) {
  const auto& [lo, hi] = bins.home;
  return {1.0 * lo[0], 1.0 * lo[1], 1.0 * lo[2],           1.0 * hi[0],
          1.0 * hi[1], 1.0 * hi[2], 1.0 * bins.bundle_bits};
}
constexpr std::uint64_t patch_width = 9;

}  // namespace

template <class Real>
void save_species(const io::Node& group, const ParticleContainer<Real>& container) {
  const Context& context = container.context();
  const std::vector<int> starts = container.starts();
  // Particles that are gone keep their places, on which the rounding of a vector's lanes may
  // depend.
  const GlobalOffsets global(container.source(), context.ranks);
  int bin = 0;
  const std::uint64_t width = leading_numbers + container.slots().size();
  const io::Node values = group.add_dataset("values", {global.total(), width}, {});
  std::uint32_t checksum = 0;
  global.for_each_slab([&](std::uint64_t first, const std::vector<Particle>& slab) {
    std::vector<double> rows;
    for (std::size_t n = 0; n < slab.size(); ++n) {
      const auto number = static_cast<int>(first - global.first() + n);
      while (bin < container.bins().count && starts[bin + 1] <= number) ++bin;
      add_to_rows(rows, slab[n], bin, container.slots());
      if (slab[n].weight != 0) checksum += hash_of(&rows[n * width], width);
    }
    values.write({first, 0}, {slab.size(), width}, rows);
  });
  values.set("checksum", sum_over(context.ranks, checksum));

  std::vector<double> patch = layout_of(container.bins());
  patch.insert(patch.begin(),
               {static_cast<double>(global.first()), static_cast<double>(global.count())});
  group.add_dataset("patches", {std::uint64_t{1} * context.ranks.size(), patch_width}, {})
      .write({std::uint64_t{1} * context.ranks.rank(), 0}, {1, patch_width}, patch);
}

template <class Real>
void restore_species(const std::filesystem::path& path, const std::string& group,
                     ParticleContainer<Real>& container) {
  std::vector<int> slots = container.slots();
  std::uint64_t width = leading_numbers + slots.size();
  const Context& context = container.context();
  const std::int64_t window_offset = context.step().window_offset;
  const Bins& bins = container.bins();
  const std::vector<double> layout = layout_of(bins);
  std::vector<int> starts(bins.count + 1);
  std::uint32_t checksum = 0;
  double stored = -1;
  bool same_layout = false;
  const auto read_patch = [&](const io::Node& values, std::uint64_t first, std::uint64_t count) {
    constexpr std::uint64_t slab = 1 << 16;
    if (same_layout && count <= values.shape().at(0))
      container.reserve(static_cast<std::int64_t>(count));
    for (std::uint64_t done = 0; done < count; done += slab) {
      const std::vector<double> rows =
          values.read({first + done, 0}, {std::min(slab, count - done), width});
      std::vector<Particle> own;
      for (std::size_t n = 0; n < rows.size(); n += width) {
        const Particle p = particle_of(&rows[n], slots);
        const bool alive = p.weight != 0;
        if (alive ? !bins.home.contains({moved_by(p.node[0], -window_offset), p.node[1], p.node[2]})
                  : !same_layout)
          continue;
        own.push_back(p);
        if (alive) checksum += hash_of(&rows[n], width);
        if (const int bin = whole_of<int>(rows[n], 0, bins.count); bin < bins.count)
          ++starts[bin + 1];
      }
      container.append(own);
    }
  };

  container.clear();
  try {
    const io::Node species = io::Node::open_file(path).child(group);
    // An older format lacks the last attributes, which start as 0.
    const io::Extents shape = species.child("values").shape();
    for (; shape.size() == 2 && width > shape[1] && slots.back() >= remainder_slot; --width)
      slots.pop_back();
    const io::Node table = species.child("patches");
    for (std::uint64_t n = 0; n < table.shape().at(0); ++n) {
      const std::vector<double> patch = table.read({n, 0}, {1, patch_width});
      bool overlaps = true;
      for (int axis = 0; axis < 3; ++axis)
        overlaps = overlaps && patch[2 + axis] < bins.home.hi[axis] &&
                   patch[5 + axis] > bins.home.lo[axis];
      if (!overlaps) continue;
      same_layout = std::equal(layout.begin(), layout.end(), patch.begin() + 2);
      read_patch(species.child("values"), whole_of<std::uint64_t>(patch[0]),
                 whole_of<std::uint64_t>(patch[1]));
    }
    stored = species.child("values").number("checksum");
  } catch (const std::runtime_error&) {  // The other ranks have to hear of it too.
  }
  if (context.ranks.max(sum_over(context.ranks, checksum) == stored ? 0.0 : 1.0) > 0)
    throw std::runtime_error("cannot read " + path.string() + ": " + group +
                             " is missing or fails its checksum");
  if (!same_layout) return container.sort();
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  container.set_starts(starts);
}

template void save_species(const io::Node&, const ParticleContainer<float>&);
template void save_species(const io::Node&, const ParticleContainer<double>&);
template void restore_species(const std::filesystem::path&, const std::string&,
                              ParticleContainer<float>&);
template void restore_species(const std::filesystem::path&, const std::string&,
                              ParticleContainer<double>&);

}  // namespace anechoic::pic
