#include <anechoic/attached/detail/require.hpp>
#include <anechoic/attached/detail/saved_state.hpp>
#include <set>

namespace anechoic::attached::detail {
namespace {

constexpr double state_format = 2;
constexpr int piece_head = 7;
constexpr const char* no_state = "this is no state of attached layers, or that of a later release";
constexpr const char* misfit =
    "the saved layers are cut off or lack a rank's part, or had another grid, time step, stencil, "
    "plasma or shape of particles";

/// What has to agree for saved values to mean the same.
Numbers setup_numbers(const Setup& setup) {
  Numbers numbers{setup.dt, static_cast<double>(setup.stencil.kind())};
  pack(numbers, setup.grid.box());
  for (int axis = 0; axis < setup.grid.dimensions(); ++axis) {
    numbers.push_back(setup.grid.cell_size[axis]);
    for (const Face& face : setup.faces[axis]) numbers.push_back(face.layer_cells);
  }
  return numbers;
}

/// The FNV-1a hash of a field's name, cut to what a double holds.
double key_of(const std::string& name) {
  std::uint64_t hash = 0xcbf29ce484222325;
  for (const unsigned char letter : name) hash = (hash ^ letter) * 0x100000001b3;
  return static_cast<double>(hash >> 12);
}

void append_list(Numbers& to, const Numbers& list) {
  to.push_back(static_cast<double>(list.size()));
  to.insert(to.end(), list.begin(), list.end());
}

/// One field's values on a box. They stay in the list that they were read from.
struct SavedPiece {
  double key;
  Box box;
  const double* values;

  Numbers head() const {
    Numbers numbers{key};
    pack(numbers, box);
    return numbers;
  }

  Numbers values_on(const Box& part) const {
    Numbers some;
    some.reserve(part.volume());
    for_each_point(part, [&](const Index& p) { some.push_back(values[offset_in(box, p)]); });
    return some;
  }
};

std::vector<SavedPiece> pieces_in(const double* next, const double* end) {
  std::vector<SavedPiece> pieces;
  while (next != end) {
    require(end - next >= piece_head && std::all_of(next + 1, next + piece_head,
                                                    [](double n) { return std::abs(n) < 1e9; }),
            misfit);
    const Box box = unpack_box(next + 1);
    require(1.0 * box.extent(0) * box.extent(1) * box.extent(2) <= end - next - piece_head, misfit);
    pieces.push_back({*next, box, next + piece_head});
    next += piece_head + box.volume();
  }
  return pieces;
}

/// What one rank has been given.
struct Contents {
  Numbers header;  ///< The steps and the counters, or nothing.
  Numbers particles;
  std::map<Numbers, SavedPiece> pieces;  ///< By their heads, so that none counts twice.
};

Contents parse_state(const Setup& setup, const Numbers& saved) {
  Contents contents;
  const double* const end = saved.data() + saved.size();
  for (const double* next = saved.data(); next != end;) {
    require(end - next >= 2 && next[0] == state_format && next[1] >= 0 && next[1] < 0x1p62,
            no_state);
    Numbers header{next[1]};
    next += 2;
    const auto take_list = [&] {
      require(next != end && *next >= 0 && *next < static_cast<double>(end - next), misfit);
      const double* const first = next + 1;
      next = first + static_cast<std::ptrdiff_t>(*next);
      return first;
    };
    const double* first = take_list();
    // A host may work out its cell sizes anew from where its window is.
    const Numbers expected = setup_numbers(setup);
    const auto agree = [](double a, double b) { return std::abs(a - b) <= 1e-9 * std::abs(b); };
    require(std::equal(first, next, expected.begin(), expected.end(), agree), misfit);
    first = take_list();
    header.insert(header.end(), first, next);
    require(contents.header.empty() || contents.header == header,
            "the saved layers are from different steps");
    contents.header = header;
    first = take_list();
    contents.particles.insert(contents.particles.end(), first, next);
    first = take_list();
    for (const SavedPiece& piece : pieces_in(first, next)) contents.pieces[piece.head()] = piece;
  }
  return contents;
}

/// The fields that have points on this rank.
template <class Real>
State<Real> stored_fields(const std::vector<State<Real>>& slabs) {
  State<Real> fields;
  for (const State<Real>& slab : slabs) {
    std::copy_if(slab.begin(), slab.end(), std::back_inserter(fields),
                 [](const Field<Real>* field) { return !field->owned().empty(); });
  }
  return fields;
}

/// The parts of this rank's pieces that each rank needs, and does not get from itself or from a
/// lower rank. `needed` lists the heads of this rank's fields.
std::map<int, Numbers> parts_to_send(const Partition& ranks, const Contents& contents,
                                     const Numbers& needed) {
  Numbers held;
  for (const auto& [head, piece] : contents.pieces)
    held.insert(held.end(), head.begin(), head.end());
  const auto for_each_head = [&](const Numbers& own, const auto& visit) {
    const std::vector<Numbers> all = all_gather(ranks, own);
    for (int rank = 0; rank < static_cast<int>(all.size()); ++rank) {
      for (std::size_t n = 0; n < all[rank].size(); n += piece_head) visit(rank, &all[rank][n]);
    }
  };
  std::map<Numbers, std::set<int>> holders;
  for_each_head(held, [&](int rank, const double* head) {
    holders[{head, head + piece_head}].insert(rank);
  });
  std::multimap<double, std::pair<int, Box>> needs;
  for_each_head(needed, [&](int rank, const double* head) {
    needs.insert({*head, {rank, unpack_box(head + 1)}});
  });

  std::map<int, Numbers> outgoing;
  bool all_needed = true;
  for (const auto& [head, piece] : contents.pieces) {
    const std::set<int>& holding = holders[head];
    std::int64_t placed = 0;
    for (auto [need, last] = needs.equal_range(piece.key); need != last; ++need) {
      const auto& [rank, box] = need->second;
      const SavedPiece part{piece.key, intersection(box, piece.box), nullptr};
      placed += part.box.volume();
      const int sender = holding.count(rank) > 0 ? rank : *holding.begin();
      if (part.box.empty() || sender != ranks.rank) continue;
      for (const Numbers& numbers : {part.head(), piece.values_on(part.box)})
        outgoing[rank].insert(outgoing[rank].end(), numbers.begin(), numbers.end());
    }
    all_needed = all_needed && placed == piece.box.volume();
  }
  fail_together(ranks, all_needed ? "" : misfit);
  return outgoing;
}

template <class Real>
Progress restore_format_1(const Execution& execution, const Setup& setup,
                          const std::vector<State<Real>>& slabs, const Numbers& saved) {
  require(saved.size() >= 2 && saved[1] >= 0 && saved[1] < 0x1p62, no_state);
  Numbers expected{setup.dt};
  expected.insert(expected.end(), setup.grid.cell_size.begin(),
                  setup.grid.cell_size.begin() + setup.grid.dimensions());
  std::size_t values = 0;
  for (const State<Real>& slab : slabs) {
    for (const Field<Real>* field : slab) {
      pack(expected, field->owned());
      values += field->owned().volume();
    }
  }
  require(saved.size() == 2 + expected.size() + values &&
              std::equal(expected.begin(), expected.end(), saved.begin() + 2),
          "the saved layers are cut off, or had another grid, time step, plasma or other boxes");
  auto next = saved.begin() + 2 + static_cast<std::ptrdiff_t>(expected.size());
  for (Field<Real>* field : stored_fields(slabs)) {
    field->write(execution, field->owned(), {next, next + field->owned().volume()});
    next += field->owned().volume();
  }
  return {static_cast<std::int64_t>(saved[1])};
}

}  // namespace

template <class Real>
Numbers save_state(const Execution& execution, const Setup& setup,
                   const std::vector<State<Real>>& slabs, const Progress& progress) {
  Numbers pieces;
  for (const Field<Real>* field : stored_fields(slabs)) {
    pieces.push_back(key_of(field->name()));
    pack(pieces, field->owned());
    const Numbers values = field->read(execution, field->owned());
    pieces.insert(pieces.end(), values.begin(), values.end());
  }
  Numbers saved{state_format, static_cast<double>(progress.steps)};
  append_list(saved, setup_numbers(setup));
  append_list(saved, progress.counters);
  append_list(saved, progress.particles);
  append_list(saved, pieces);
  return saved;
}

template <class Real>
Progress restore_state(const Execution& execution, const Setup& setup,
                       const std::vector<State<Real>>& slabs, const Numbers& saved) {
  if (!saved.empty() && saved[0] == 1) return restore_format_1(execution, setup, slabs, saved);
  const Partition& ranks = setup.ranks;
  Contents contents;
  on_all_ranks(ranks, [&] { contents = parse_state(setup, saved); });
  Numbers header;
  for (const Numbers& theirs : all_gather(ranks, contents.header)) {
    if (header.empty()) header = theirs;
    require(theirs.empty() || theirs == header, "the saved layers are from different steps");
  }
  require(!header.empty(), no_state);

  const State<Real> fields = stored_fields(slabs);
  Numbers needed;
  for (const Field<Real>* field : fields) {
    needed.push_back(key_of(field->name()));
    pack(needed, field->owned());
  }
  const Numbers arrived = deliver(ranks, parts_to_send(ranks, contents, needed));
  std::multimap<double, SavedPiece> parts;
  for (const SavedPiece& part : pieces_in(arrived.data(), arrived.data() + arrived.size()))
    parts.insert({part.key, part});
  const auto for_each_part = [&](const auto& visit) {
    for (Field<Real>* field : fields) {
      for (auto [part, last] = parts.equal_range(key_of(field->name())); part != last; ++part) {
        if (field->owned().contains(part->second.box.lo)) visit(*field, part->second);
      }
    }
  };
  std::int64_t missing = 0;
  for (const Field<Real>* field : fields) missing += field->owned().volume();
  for_each_part([&](Field<Real>&, const SavedPiece& part) { missing -= part.box.volume(); });
  fail_together(ranks, missing == 0 ? "" : misfit);
  for_each_part([&](Field<Real>& field, const SavedPiece& part) {
    field.write(execution, part.box, {part.values, part.values + part.box.volume()});
  });
  return {static_cast<std::int64_t>(header[0]),
          {header.begin() + 1, header.end()},
          std::move(contents.particles)};
}

template Numbers save_state(const Execution&, const Setup&, const std::vector<State<float>>&,
                            const Progress&);
template Numbers save_state(const Execution&, const Setup&, const std::vector<State<double>>&,
                            const Progress&);
template Progress restore_state(const Execution&, const Setup&, const std::vector<State<float>>&,
                                const Numbers&);
template Progress restore_state(const Execution&, const Setup&, const std::vector<State<double>>&,
                                const Numbers&);

}  // namespace anechoic::attached::detail
