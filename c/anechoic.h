/* Attached layers for hosts in C, or in any language that can call it.
 *
 * Make a handle, describe your arrays, and start it. Then call the layers after each of your
 * pushes. Axes are (x, y, z), or with modes (x, r, plane), and lists by axis always have three
 * entries. One thread at a time may call this library. With several ranks, the calls from
 * anechoic_start on are collective, but for those that deposit, save or get. */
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
/** The host's differences in Faraday's law. With modes they are Yee's or NDFX. */
enum anechoic_stencil { ANECHOIC_YEE = 0, ANECHOIC_NDFX = 1, ANECHOIC_CKC = 2, ANECHOIC_LEHE = 3 };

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
  ANECHOIC_CHI = 13,
  ANECHOIC_DENSITY =
      14 /**< Maxwell's (ωp/c)² in each cell, of which those at the faces are read. */
};

/** For anechoic_set_option. Each is 0 unless it is set. */
enum anechoic_option {
  ANECHOIC_SINGLE_PRECISION = 0, /**< 1 if the arrays hold floats. */
  ANECHOIC_DEVICE_MEMORY = 1,    /**< 1 if the arrays are in a GPU's memory. */
  ANECHOIC_HALF_INDEX_BELOW = 2, /**< 1 if index i of a staggered axis means i − ½, not i + ½. */
  ANECHOIC_MOVING = 3,           /**< 1 if anechoic_shift will be called. */
  ANECHOIC_CURRENTS = 4,         /**< 1 for anechoic_deposit. */
  ANECHOIC_SHORTEST_WAVELENGTH = 5, /**< Of the band to absorb; 0 stands for 8 cells. */
  ANECHOIC_LONGEST_WAVELENGTH = 6,  /**< 0 stands for the grid's longest edge, up to 128 cells. */
  ANECHOIC_MAX_SUSCEPTIBILITY = 7,  /**< The envelope's highest χ. */
  ANECHOIC_WINDOW_VELOCITY = 8,     /**< Over c. With it the ends of x suit a window. */
  ANECHOIC_MIN_DENSITY = 9,    /**< The least (ωp/c)² in a fixed box, if the highest is set. */
  ANECHOIC_MAX_DENSITY = 10,   /**< The highest (ωp/c)² there; else a cavity's waves grow. */
  ANECHOIC_OBLIQUE_EXITS = 11, /**< 1 to match anechoic_deposit at any angle. */
  ANECHOIC_MIN_ANGLE = 12,     /**< From a face's normal, in radians, of the waves to absorb. */
  ANECHOIC_MAX_ANGLE = 13, /**< 0 stands for 70°, and beside a window for a beam that grazes. */
  ANECHOIC_ALPHA = 14,     /**< Maxwell's frequency shift over c, which lets static fields decay. */
  ANECHOIC_AXIS_VOLUME =
      15 /**< Of the particles' current on the axis, in πΔr²Δx; 0 stands for ¼. */
};

/** A Gaussian pulse that enters through a face, along its normal. Times are c t, from the start. */
typedef struct anechoic_laser { /* NOLINT(modernize-use-using) */
  int axis;
  int side;
  double wavelength;
  double amplitude;          /**< The peak of E at the focus, in the layers' unit. */
  double waist;              /**< Where the field falls to 1/e at the focus. */
  double duration;           /**< The FWHM of the intensity. */
  double peak_time;          /**< When its peak passes the focus. */
  double focus[3];           /**< From the grid's first node. */
  double polarization[3];    /**< Across the beam, and of any length. */
  double polarization_im[3]; /**< Its imaginary part; 0 for linear light. */
} anechoic_laser;

/** The cause of this thread's last failure. The text lasts until the next. */
const char* anechoic_error(void);

/** Where this library's kernels run, as Kokkos names it: "Serial", "OpenMP", "Cuda" or "HIP". */
const char* anechoic_back_end(void);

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
/** Names an anechoic_stencil. The default is Yee's. */
int anechoic_set_stencil(anechoic_layers* layers, int stencil);
/** Gives any other stencil in 2D or 3D. With b and c the other axes, its derivative along a is
 * δa (1 + d Δx² δx² + βab Δb² δb² + βac Δc² δc² + γa Δb² δb² Δc² δc²), with d for a = x alone.
 * βab is `beta[3 * a + b]`. */
int anechoic_set_coefficients(anechoic_layers* layers, double d, const double beta[9],
                              const double gamma[3]);
/** For a host with particles: the order of their spline, from 1 for linear to 4, and the passes of
 * the 1-2-1 filter over their current. The layers then need the arrays of J, with what the
 * particles deposit beyond the faces in their ghosts. */
int anechoic_set_shape(anechoic_layers* layers, int order, const int filter[3]);
/** Gives a layer of N cells its σ/c and κ at the depths ½, 1, …, N − ½, in place of tuned ones.
 * `count` is 2N − 1. A null `kappa` stands for 1. */
int anechoic_set_profile(anechoic_layers* layers, int axis, int side, const double sigma[],
                         const double kappa[], int count);
/** Injects a laser, until three durations after its peak has passed the face. */
int anechoic_add_laser(anechoic_layers* layers, const anechoic_laser* laser);
/** Injects any field through a face, until a time. `sample` writes one of ANECHOIC_EX to
 * ANECHOIC_BZ in the layers' units, at `count` points of three coordinates each. With modes the
 * third numbers the plane. The field is `re`. If `im` makes it a complex one that is near a cubic
 * over a few times `time_scale`, but for exp(−i frequency t), it is asked that seldom. Else give 0
 * for both numbers. */
int anechoic_add_incident(anechoic_layers* layers, int axis, int side,
                          void (*sample)(int field, size_t count, const double points[],
                                         double time, double re[], double im[], void* context),
                          void* context, double frequency, double time_scale, double until);
/** Begins one of this rank's boxes, with the cells from `lo` up to below `hi`. The arrays that
 * follow are its own. Without this call they cover the whole grid. */
int anechoic_add_box(anechoic_layers* layers, const int lo[3], const int hi[3]);
/** Describes an array, which has to stay where it is. It holds its box, and the ghosts that
 * anechoic_get_ghosts names. `first` is the index of `data[0]` if the grid's first node is 0, and
 * `stride` counts reals. */
int anechoic_set_array(anechoic_layers* layers, int field, void* data, const int first[3],
                       const int extent[3], const ptrdiff_t stride[3]);
/** For modes that no stride describes: where each of the 2M − 1 real planes of an array begins.
 * Call it after anechoic_set_array. */
int anechoic_set_planes(anechoic_layers* layers, int field, void* const planes[], int count);
/** Names the ranks that share the grid, by the Fortran handle of their communicator: in C,
 * MPI_Comm_c2f(comm). Returns ANECHOIC_FAILED in a build without MPI, and ANECHOIC_WRONG_ORDER
 * before MPI_Init. */
int anechoic_set_ranks(anechoic_layers* layers, int communicator);
/** How many ghosts E and B need, for the stencil and the shape as they are set. J and the envelope
 * need one, and the density none. */
int anechoic_get_ghosts(anechoic_layers* layers, int ghosts[3]);

/** All later work goes to this cudaStream_t or hipStream_t; null is Kokkos's own. It may be changed
 * at any time, and the old stream is waited for. A CPU build ignores it. */
int anechoic_set_stream(anechoic_layers* layers, void* stream);
/** Continues a plasma into Maxwell's layers. `density` gives (ωp/c)² at a point on the faces; bit n
 * of `stagger` is set if its index n means i + ½. It is called within this call or anechoic_start,
 * also one for new boxes. Returns ANECHOIC_WRONG_ORDER if the layers have started without a plasma,
 * and ANECHOIC_BAD_ARGUMENT for one too dense for the time step. */
int anechoic_set_plasma(anechoic_layers* layers,
                        double (*density)(const int point[3], int stagger, void* context),
                        void* context);
/** The same for a uniform (ωp/c)². */
int anechoic_set_density(anechoic_layers* layers, double density);

/** Tunes the layers, takes the host's fields on the faces and fills its ghosts. It starts Kokkos if
 * that is not running, and then ends it at exit. Returns ANECHOIC_BAD_ARGUMENT for a missing or
 * small array, for arrays that share memory, for boxes that leave a part of a face out, and for an
 * unstable time step. Called again, it only takes the fields anew. */
int anechoic_start(anechoic_layers* layers);
/** Between steps, once the host has moved its fields to other boxes or arrays: forgets the old
 * ones. Describe the new ones, and call anechoic_start, which takes the layers' state over to them.
 */
int anechoic_clear_boxes(anechoic_layers* layers);

/** After the host's push of B. Like all calls below, it returns ANECHOIC_WRONG_ORDER before
 * anechoic_start, or if it is not one of this solver's. B and E take turns, and a first half comes
 * before a second. After anechoic_start and anechoic_restore any push may come. */
int anechoic_advance_b(anechoic_layers* layers, int push);
/** After the host's push of E, with its currents. */
int anechoic_advance_e(anechoic_layers* layers);
/** After the host's step of the envelope. */
int anechoic_advance_envelope(anechoic_layers* layers);
/** Between steps, once the host has moved its arrays one index down in x. It needs ANECHOIC_MOVING.
 */
int anechoic_shift(anechoic_layers* layers);
/** Tells that a window with an ANECHOIC_WINDOW_VELOCITY has stopped. */
int anechoic_stop_window(anechoic_layers* layers);
/** Between steps, reads the arrays ANECHOIC_DENSITY anew. */
int anechoic_read_plasma(anechoic_layers* layers);
/** Between steps: takes over `count` particles that the host drops at the faces, once it has
 * deposited their last step. Each has three coordinates from the grid's first node, three of γv/c,
 * and its whole charge times c, in the unit of J times a volume. All are Cartesian, and in the
 * host's memory. It needs anechoic_set_shape. */
int anechoic_add_leaving(anechoic_layers* layers, size_t count, const double positions[],
                         const double momenta[], const double charges[]);
/** Before anechoic_advance_e: `count` shares of J from particles of a box that coast through the
 * layers. Each has a component, three indices, a value and three velocities over c, all in the
 * host's memory. Those on the host's own points are ignored. It needs ANECHOIC_CURRENTS. */
int anechoic_deposit(anechoic_layers* layers, int box, size_t count, const int components[],
                     const int points[], const double values[], const double velocities[]);
/** Returns when the stream has done all that it was given. */
int anechoic_wait(anechoic_layers* layers);

/** The amplitude that a face's layer is predicted to reflect, at worst within the band and angles.
 */
int anechoic_get_echo(anechoic_layers* layers, int axis, int side, double* echo);
/** A layer's σ/c and κ, as anechoic_set_profile takes them. */
int anechoic_get_profile(anechoic_layers* layers, int axis, int side, double sigma[],
                         double kappa[], int count);

/** Gives this rank's layers between steps as `*count` numbers in the host's memory. They are the
 * handle's, and last until it saves again. */
int anechoic_save(anechoic_layers* layers, const double** values, size_t* count);
/** After the host has restored its own arrays. On other boxes or ranks, join what several ranks
 * have saved, so that each of them is given on some rank. Returns ANECHOIC_BAD_ARGUMENT, and
 * changes nothing, if the values do not fit. */
int anechoic_restore(anechoic_layers* layers, const double* values, size_t count);

#ifdef __cplusplus
}
#endif

#endif
