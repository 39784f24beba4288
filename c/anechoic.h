/* Attached layers for hosts in C, or in any language that can call it.
 *
 * Make a handle, describe your arrays, and start it. Then call the layers after each of your
 * pushes. Axes are (x, y, z), or with modes (x, r, plane), and lists by axis always have three
 * entries. One thread at a time may call this library. With several ranks, the calls from
 * anechoic_start on are collective, but for those that deposit or save. */
#ifndef ANECHOIC_H
#define ANECHOIC_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

/** Layers, with all their memory. */
typedef struct anechoic_layers anechoic_layers; /* NOLINT(modernize-use-using) */

/** What the calls return. After any but the first, anechoic_error() gives the cause. */
enum anechoic_status {
  ANECHOIC_OK = 0,
  ANECHOIC_BAD_ARGUMENT = 1, /**< Also a null pointer, in any call. */
  ANECHOIC_WRONG_ORDER = 2,  /**< Too early, too late, or not what the layers were set up for. */
  ANECHOIC_FAILED = 3        /**< Anything else, such as a lack of memory. */
};

/** The equation that the host solves. */
enum anechoic_solver { ANECHOIC_MAXWELL = 0, ANECHOIC_ENVELOPE = 1 };
/** The mesh. */
enum anechoic_geometry { ANECHOIC_2D = 0, ANECHOIC_3D = 1, ANECHOIC_MODES = 2 };
/** A face. A wall stays the host's, and the layers beside it end on a conductor. */
enum anechoic_boundary { ANECHOIC_WALL = 0, ANECHOIC_PERIODIC = 1, ANECHOIC_LAYER = 2 };
/** How far a push takes B. Both halves see the same E. */
enum anechoic_push { ANECHOIC_WHOLE = 0, ANECHOIC_FIRST_HALF = 1, ANECHOIC_SECOND_HALF = 2 };

/** The host's arrays. With modes, Y and Z stand for r and θ. */
enum anechoic_field {
  ANECHOIC_EX = 0,
  ANECHOIC_EY = 1,
  ANECHOIC_EZ = 2,
  ANECHOIC_BX = 3,
  ANECHOIC_BY = 4,
  ANECHOIC_BZ = 5,
  ANECHOIC_JX = 6,
  ANECHOIC_JY = 7,
  ANECHOIC_JZ = 8,
  ANECHOIC_A_EVEN_RE = 9, /**< The envelope at even steps. */
  ANECHOIC_A_EVEN_IM = 10,
  ANECHOIC_A_ODD_RE = 11,
  ANECHOIC_A_ODD_IM = 12,
  ANECHOIC_CHI = 13
};

/** For anechoic_set_option. Each is 0 unless it is set. */
enum anechoic_option {
  ANECHOIC_SINGLE_PRECISION = 0, /**< 1 if the arrays hold floats. */
  ANECHOIC_DEVICE_MEMORY = 1,    /**< 1 if the arrays are in a GPU's memory. */
  ANECHOIC_HALF_INDEX_BELOW = 2, /**< 1 if index i of a staggered axis means i − ½, not i + ½. */
  ANECHOIC_MOVING = 3,           /**< 1 if anechoic_shift will be called. */
  ANECHOIC_CURRENTS = 4,         /**< 1 for arrays of J, and for anechoic_deposit. */
  ANECHOIC_SHORTEST_WAVELENGTH = 5, /**< Of the band to absorb; 0 stands for 8 cells. */
  ANECHOIC_LONGEST_WAVELENGTH = 6,  /**< 0 stands for the grid's longest edge, up to 128 cells. */
  ANECHOIC_MAX_SUSCEPTIBILITY = 7,  /**< The envelope's highest χ. */
  ANECHOIC_WINDOW_VELOCITY = 8,     /**< Over c. From 0.99 on, a plasma's layers echo less. */
  ANECHOIC_MIN_DENSITY = 9,   /**< The least (ωp/c)² in a fixed box, if the highest is set. */
  ANECHOIC_MAX_DENSITY = 10,  /**< The highest (ωp/c)² there; else a cavity's waves grow. */
  ANECHOIC_OBLIQUE_EXITS = 11 /**< 1 to match particles that leave at any angle. */
};

/** The cause of this thread's last failure. The text lasts until the next. */
const char* anechoic_error(void);

/** Makes a handle for a grid with layers of `layer_cells` on all faces. `cells` and `cell_size` are
 * those of the host's whole grid; with modes, `cells[2]` is their number. `dt` is c Δt. Returns
 * ANECHOIC_BAD_ARGUMENT for an unknown solver or geometry, and `*layers` is then null. */
int anechoic_create(anechoic_layers** layers, int solver, int geometry, const int cells[3],
                    const double cell_size[3], double dt, int layer_cells);
/** Frees the layers. It does nothing with a null handle. */
void anechoic_destroy(anechoic_layers* layers);

/** Changes one face, of side 0 for low or 1 for high. `layer_cells` counts for a layer only. Like
 * all calls down to anechoic_set_ranks, it returns ANECHOIC_WRONG_ORDER once the layers have
 * started, and ANECHOIC_BAD_ARGUMENT for a number that names nothing. */
int anechoic_set_face(anechoic_layers* layers, int axis, int side, int boundary, int layer_cells);
/** Sets an anechoic_option. */
int anechoic_set_option(anechoic_layers* layers, int option, double value);
/** For a component of E, B or J: the layers take unit × (the host's value − background). In their
 * units ∂t B = −curl E and ∂t E = curl B − J, with c t for the time. In SI, B has the unit c. */
int anechoic_set_unit(anechoic_layers* layers, int field, double unit, double background);
/** Begins one of this rank's boxes, with the cells from `lo` up to below `hi`. The arrays that
 * follow are its own. Without this call they cover the whole grid. */
int anechoic_add_box(anechoic_layers* layers, const int lo[3], const int hi[3]);
/** Describes an array, which holds its box and one ghost all round, and has to stay where it is.
 * `first` is the index of `data[0]` if the grid's first node is 0, and `stride` counts reals. */
int anechoic_set_array(anechoic_layers* layers, int field, void* data, const int first[3],
                       const int extent[3], const ptrdiff_t stride[3]);
/** For modes that no stride describes: where each of the 2M − 1 real planes of an array begins.
 * Call it after anechoic_set_array. */
int anechoic_set_planes(anechoic_layers* layers, int field, void* const planes[], int count);
/** Names the ranks that share the grid, by the Fortran handle of their communicator: in C,
 * MPI_Comm_c2f(comm). Returns ANECHOIC_FAILED in a build without MPI, and ANECHOIC_WRONG_ORDER
 * before MPI_Init. */
int anechoic_set_ranks(anechoic_layers* layers, int communicator);

/** All later work goes to this cudaStream_t or hipStream_t; null is Kokkos's own. It may be changed
 * at any time, and the old stream is waited for. A CPU build ignores it. */
int anechoic_set_stream(anechoic_layers* layers, void* stream);
/** Continues a plasma into Maxwell's layers. `density` gives (ωp/c)² at a point on the faces; bit n
 * of `stagger` is set if its index n means i + ½. It is called within this call or anechoic_start.
 * Returns ANECHOIC_WRONG_ORDER if the layers have started without a plasma. */
int anechoic_set_plasma(anechoic_layers* layers,
                        double (*density)(const int point[3], int stagger, void* context),
                        void* context);

/** Tunes the layers, takes the host's fields on the faces and fills its ghosts. It starts Kokkos if
 * that is not running, and then ends it at exit. Returns ANECHOIC_BAD_ARGUMENT for a missing or
 * small array, for boxes that leave a part of a face out, and for an unstable time step. Called
 * again, it only takes the fields anew. */
int anechoic_start(anechoic_layers* layers);

/** After the host's push of B. Like all calls below, it returns ANECHOIC_WRONG_ORDER before
 * anechoic_start, or if it is not one of this solver's. */
int anechoic_advance_b(anechoic_layers* layers, int push);
/** After the host's push of E, with its currents. */
int anechoic_advance_e(anechoic_layers* layers);
/** After the host's step of the envelope. */
int anechoic_advance_envelope(anechoic_layers* layers);
/** Between steps, once the host has moved its arrays one index down in x. It needs ANECHOIC_MOVING.
 */
int anechoic_shift(anechoic_layers* layers);
/** Before anechoic_advance_e: `count` shares of J from particles of a box that coast through the
 * layers. Each has a component, three indices, a value and three velocities over c, all in the
 * host's memory. Those on the host's own points are ignored. It needs ANECHOIC_CURRENTS. */
int anechoic_deposit(anechoic_layers* layers, int box, size_t count, const int components[],
                     const int points[], const double values[], const double velocities[]);
/** Returns when the stream has done all that it was given. */
int anechoic_wait(anechoic_layers* layers);

/** Gives this rank's layers between steps as `*count` numbers in the host's memory. They are the
 * handle's, and last until it saves again. */
int anechoic_save(anechoic_layers* layers, const double** values, size_t* count);
/** After the host has restored its own arrays, on the same boxes. Returns ANECHOIC_BAD_ARGUMENT,
 * and changes nothing, if the values do not fit. */
int anechoic_restore(anechoic_layers* layers, const double* values, size_t count);

#ifdef __cplusplus
}
#endif

#endif
