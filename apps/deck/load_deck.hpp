// From a deck as its user gives it to settings on every rank.
#pragma once

#include <anechoic/apps/deck/deck_node.hpp>
#include <anechoic/apps/deck/settings.hpp>
#include <anechoic/core/mpi/communicator.hpp>

namespace anechoic::app {

/// Rank 0 reads the file for all, and gives the warnings.
Settings load_deck(const DeckOptions& deck, const mpi::Communicator& ranks,
                   bool lasers_as_in_format_1 = false);

}  // namespace anechoic::app
