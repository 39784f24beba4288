#include <anechoic/apps/deck/deck_text.hpp>
#include <anechoic/apps/deck/load_deck.hpp>
#include <anechoic/apps/support/runtime.hpp>
#include <anechoic/apps/support/warnings.hpp>

namespace anechoic::app {
namespace {

DeckNode read_tree(const std::string& path, const mpi::Communicator& ranks) {
  std::string bytes;
  on_first_rank(ranks, [&] { bytes = read_deck_file(path); });
  return parse_deck(decode_deck(ranks.broadcast(bytes), path), path);
}

}  // namespace

Settings load_deck(const DeckOptions& deck, const mpi::Communicator& ranks,
                   bool lasers_as_in_format_1) {
  DeckNode tree = deck.tree ? *deck.tree : read_tree(deck.path, ranks);
  apply_overrides(tree, deck.overrides);
  Settings settings = read_settings(std::move(tree), deck.path, lasers_as_in_format_1);
  for (const std::string& warning : settings.warnings) {
    if (ranks.rank() == 0) warn(warning);
  }
  return settings;
}

}  // namespace anechoic::app
