/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxirecordingbackend.h"

#include "formats/files/oxitext.h"
#include "formats/table/oxiheadings.h"
#include "models/vocabulary/oxierror.h"

#include <math.h>
#include <matio.h>
#include <unistd.h>

#define HEADER_SIZE 128
#define CHUNK 8192
#define LARGEST_MIB 512
#define DEEPEST 8
#define MOST_ARRAYS 1024
#define FEWEST_SAMPLES 10
#define RATE_WORDS                                                                                 \
  "fs|sr|sf|srate|sfreq|hz|freq|samp(le|ling)?(rate|freq|frequency)|samp(le|ling)?|rate|frequency"

/* A vector, or one row or column of a matrix. */
typedef struct {
  gchar *label;
  const matvar_t *array;
  gsize first, stride, length;
} Series;

typedef struct {
  OxiRecording base;
  GPtrArray *variables;
  /* Of Series. */
  GArray *signals, *times, *scalars;
  OxiChannelMap map;
} MatlabRecording;

/* Neither libmatio's log nor the HDF5 below it is safe for threads. */
static GMutex library_lock;

static gdouble
get_value (const Series *series, gsize index)
{
  gconstpointer data = series->array->data;
  gsize at = series->first + index * series->stride;

  switch (series->array->class_type) {
    case MAT_C_DOUBLE:
      return ((const gdouble *) data)[at];
    case MAT_C_SINGLE:
      return ((const gfloat *) data)[at];
    case MAT_C_INT8:
      return ((const gint8 *) data)[at];
    case MAT_C_UINT8:
      return ((const guint8 *) data)[at];
    case MAT_C_INT16:
      return ((const gint16 *) data)[at];
    case MAT_C_UINT16:
      return ((const guint16 *) data)[at];
    case MAT_C_INT32:
      return ((const gint32 *) data)[at];
    case MAT_C_UINT32:
      return ((const guint32 *) data)[at];
    case MAT_C_INT64:
      return (gdouble) ((const gint64 *) data)[at];
    default:
      return (gdouble) ((const guint64 *) data)[at];
  }
}

static gboolean
is_number_class (const matvar_t *array)
{
  return array->class_type >= MAT_C_DOUBLE && array->class_type <= MAT_C_UINT64;
}

static gdouble
count_elements (const matvar_t *array)
{
  gdouble count = array->dims ? 1 : 0;

  for (gint i = 0; array->dims && i < array->rank; i++)
    count *= array->dims[i];
  return count;
}

static gboolean
is_wanted (const matvar_t *array)
{
  return is_number_class (array) ||
         (array->class_type == MAT_C_STRUCT && count_elements (array) == 1);
}

/* What it will take once it is unpacked, at most. */
static gdouble
measure (const matvar_t *array, guint depth) /* NOLINT(misc-no-recursion) */
{
  if (!array)
    return 0;

  gdouble count = count_elements (array), size = 0;
  if (array->class_type != MAT_C_STRUCT && array->class_type != MAT_C_CELL)
    return count * sizeof (gdouble) * (array->isComplex ? 2 : 1);
  for (gsize i = 0; array->data && i < array->nbytes / sizeof (matvar_t *); i++)
    size += depth < DEEPEST ? measure (((matvar_t **) array->data)[i], depth + 1) : INFINITY;
  return size;
}

static void
add_series (GArray *list, gchar *label, const matvar_t *array, gsize first, gsize stride,
            gsize length)
{
  Series series = { g_strcanon (label, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "_.()", '_'), array,
                    first, stride, length };

  g_array_append_val (list, series);
}

static void
/* NOLINTNEXTLINE(misc-no-recursion): measure() has limited the depth. */
add_array (MatlabRecording *self, const matvar_t *array, const gchar *name)
{
  if (!array || !array->data || !array->dims || array->rank != 2 || array->isComplex ||
      self->signals->len + self->times->len + self->scalars->len >= MOST_ARRAYS)
    return;

  gsize rows = array->dims[0], columns = array->dims[1], length = MAX (rows, columns),
        width = MIN (rows, columns);
  if (array->class_type == MAT_C_STRUCT && length == 1 && width == 1) {
    for (gsize i = 0; i < array->nbytes / sizeof (matvar_t *); i++) {
      const matvar_t *field = ((matvar_t **) array->data)[i];
      g_autofree gchar *path = g_strconcat (name, ".", field ? field->name : NULL, NULL);

      add_array (self, field, path);
    }
  }
  if (!is_number_class (array) || width == 0 || width > OXI_MAX_CHANNELS ||
      array->nbytes / Mat_SizeOfClass (array->class_type) / width < length)
    return;

  if (length == 1)
    add_series (self->scalars, g_strdup (name), array, 0, 1, 1);
  else if (length >= FEWEST_SAMPLES && width == 1)
    add_series (oxi_heading_read (name).kind == OXI_HEADING_TIME ? self->times : self->signals,
                g_strdup (name), array, 0, 1, length);
  for (gsize i = 0; length >= FEWEST_SAMPLES && width > 1 && i < width; i++)
    add_series (self->signals, g_strdup_printf ("%s(%lu)", name, (gulong) i + 1), array,
                rows > columns ? i * rows : i, rows > columns ? 1 : rows, length);
}

static gboolean
fail_for_size (GError **error)
{
  return oxi_fail (error, OXI_ERROR_LIMIT,
                   _ ("A MATLAB file may unpack to %d MiB, and have %d variables that are nested "
                      "%d deep; save the signals in a file of their own"),
                   LARGEST_MIB, MOST_ARRAYS, DEEPEST);
}

static gboolean
fail_for_damage (GError **error)
{
  return oxi_fail (error, OXI_ERROR_INVALID, _ ("This MATLAB file is damaged or cut off"));
}

/* Unpacks a variable only for its checksum, and adds its size to @total. */
static gboolean
check_packed (gint fd, off_t at, gsize size, guint64 *total, GError **error)
{
  g_autoptr (GZlibDecompressor) zlib = g_zlib_decompressor_new (G_ZLIB_COMPRESSOR_FORMAT_ZLIB);
  GConverterResult result = G_CONVERTER_CONVERTED;
  gchar input[CHUNK], output[4 * CHUNK];
  gsize taken = 0, given = 0;

  for (; result == G_CONVERTER_CONVERTED; at += taken, size -= taken, *total += given) {
    gssize held = pread (fd, input, MIN (size, sizeof input), at);

    if (*total > LARGEST_MIB << 20)
      return fail_for_size (error);
    result = g_converter_convert (G_CONVERTER (zlib), input, MAX (held, 0), output, sizeof output,
                                  G_CONVERTER_NO_FLAGS, &taken, &given, NULL);
  }
  return result == G_CONVERTER_FINISHED || fail_for_damage (error);
}

/* In version 5, libmatio makes up the samples of a variable that is cut off or damaged. */
static gboolean
check_version_5 (gint fd, GError **error)
{
  off_t at = HEADER_SIZE, end = lseek (fd, 0, SEEK_END);
  guint64 total = 0;
  guint16 order = 0;
  guint32 tag[2];

  if (pread (fd, &order, sizeof order, HEADER_SIZE - sizeof order) != sizeof order)
    return fail_for_damage (error);
  while (pread (fd, tag, sizeof tag, at) == sizeof tag && tag[0] != 0) {
    gboolean is_swapped = order != ('M' << 8 | 'I');
    guint32 type = is_swapped ? GUINT32_SWAP_LE_BE (tag[0]) : tag[0],
            size = is_swapped ? GUINT32_SWAP_LE_BE (tag[1]) : tag[1];

    at += sizeof tag;
    if (at + size > end)
      return fail_for_damage (error);
    if (type == MAT_T_COMPRESSED && !check_packed (fd, at, size, &total, error))
      return FALSE;
    at += size;
  }
  return TRUE;
}

static gboolean
read_variables (MatlabRecording *self, mat_t *file, GError **error)
{
  gdouble size = 0;

  for (matvar_t *variable; (variable = Mat_VarReadNextInfo (file));) {
    g_ptr_array_add (self->variables, variable);
    size += is_wanted (variable) ? measure (variable, 0) : 0;
    if (size > LARGEST_MIB << 20 || self->variables->len > MOST_ARRAYS)
      return fail_for_size (error);
  }
  /* That is how a version 7.3 looks which HDF5 cannot open. */
  if (self->variables->len == 0)
    return fail_for_damage (error);
  for (guint i = 0; i < self->variables->len; i++) {
    matvar_t *variable = self->variables->pdata[i];

    if (!is_wanted (variable))
      continue;
    /* A struct also fails for holding an object, such as a date. */
    if (Mat_VarReadDataAll (file, variable) != 0 && is_number_class (variable))
      return fail_for_damage (error);
    add_array (self, variable, variable->name ? variable->name : "");
  }
  return TRUE;
}

static void
keep_quiet (int level, const char *message)
{
}

static gboolean
load_variables (MatlabRecording *self, gint fd, GError **error)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&library_lock);
  g_autofree gchar *path = g_strdup_printf ("/proc/self/fd/%d", fd);

  /* Whether the message is const depends on the version of libmatio. */
  Mat_LogInitFunc (PACKAGE, (gpointer) keep_quiet);
  mat_t *file = Mat_Open (path, MAT_ACC_RDONLY);
  if (!file)
    return fail_for_damage (error);

  gboolean is_read = (Mat_GetVersion (file) != MAT_FT_MAT5 || check_version_5 (fd, error)) &&
                     read_variables (self, file, error);
  Mat_Close (file);
  return is_read;
}

/* How many words a rate's name shares with a signal's: "fs" 0, "fs_ppg" 1. It is -1 for a scalar
 * that is no rate, or that of another signal. */
static gint
match_rate (const gchar *name, const gchar *label)
{
  g_auto (GStrv) words = oxi_heading_split (name), own = oxi_heading_split (label);
  gboolean is_rate = FALSE;
  gint shared = 0;

  for (gchar **word = words; *word; word++) {
    if (g_regex_match_simple ("^(" RATE_WORDS ")$", *word, 0, 0))
      is_rate |= !g_regex_match_simple ("^samp(le|ling)?$", *word, 0, 0);
    else if (g_strv_contains ((const gchar *const *) own, *word))
      shared++;
    else if (!g_regex_match_simple ("^(params?|info|hdr|header|meta)$", *word, 0, 0))
      return -1;
  }
  return is_rate ? shared : -1;
}

/* 0 unless the times are even. */
static gdouble
measure_rate (const Series *time)
{
  gdouble unit = oxi_heading_read (time->label).unit, start = get_value (time, 0),
          step = (get_value (time, time->length - 1) - start) / (time->length - 1);

  for (gsize i = 0; i < time->length; i++)
    if (!(fabs (get_value (time, i) - start - i * step) < step))
      return 0;
  /* Steps of 1 may be a count. */
  return unit == 0 && step == 1 ? 0 : round (1e6 / (step * (unit > 0 ? unit : 1))) / 1e6;
}

/* A bare "fs" is taken to be that of the longest signals. 0 if the rate is unknown. */
static gdouble
find_rate (const MatlabRecording *self, const Series *signal, gboolean is_longest)
{
  gint best = is_longest ? -1 : 0;
  gdouble rate = 0;

  for (guint i = 0; i < self->scalars->len; i++) {
    const Series *scalar = &g_array_index (self->scalars, Series, i);
    gint match = match_rate (scalar->label, signal->label);

    if (match > best)
      rate = get_value (scalar, 0);
    else if (match == best && get_value (scalar, 0) != rate)
      rate = 0;
    best = MAX (best, match);
  }
  return isfinite (rate) ? fmax (rate, 0) : 0;
}

static gboolean
choose_channels (MatlabRecording *self, const OxiRecordingOptions *options, GError **error)
{
  const Series *series = &g_array_index (self->signals, Series, 0);
  g_autofree OxiSignal *signals = g_new (OxiSignal, self->signals->len);
  gsize longest = 0;

  for (guint i = 0; i < self->signals->len; i++)
    longest = MAX (longest, series[i].length);
  for (guint i = 0; i < self->signals->len; i++)
    signals[i] = (OxiSignal){ .label = series[i].label,
                              .unit = "",
                              .rate = find_rate (self, &series[i], series[i].length == longest),
                              .is_doubtful = series[i].length < longest };
  for (guint t = 0; t < self->times->len; t++) {
    const Series *time = &g_array_index (self->times, Series, t);
    gdouble rate = measure_rate (time);

    for (guint i = 0; i < self->signals->len; i++)
      if (signals[i].rate == 0 && series[i].length == time->length)
        signals[i].rate = rate;
  }
  if (!oxi_recording_choose_signals (&self->base, signals, self->signals->len, options, &self->map,
                                     error))
    return FALSE;

  const guint *chosen = self->map.columns;
  self->base.n_frames = series[chosen[0]].length;
  for (guint c = 1; c < self->map.count; c++)
    if (series[chosen[c]].length != self->base.n_frames ||
        signals[chosen[c]].rate != signals[chosen[0]].rate)
      return oxi_fail (error, OXI_ERROR_INVALID, _ ("%s and %s differ in length or rate"),
                       series[chosen[0]].label, series[chosen[c]].label);
  return TRUE;
}

static void
clear_series (gpointer series)
{
  g_free (((Series *) series)->label);
}

static GArray *
new_series_list (void)
{
  GArray *list = g_array_new (FALSE, FALSE, sizeof (Series));

  g_array_set_clear_func (list, clear_series);
  return list;
}

static void
free_variable (gpointer variable)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&library_lock);

  Mat_VarFree (variable);
}

static gboolean
open_matlab (OxiRecording *base, GInputStream *stream, const OxiRecordingOptions *options,
             GCancellable *cancellable, GError **error)
{
  MatlabRecording *self = (MatlabRecording *) base;
  /* HDF5 looks up the name behind a descriptor, and fails if there is none. */
  g_autofree gchar *temporary = NULL;
  gint fd = oxi_file_open_unpacked_named (stream, &temporary, cancellable, error);

  self->variables = g_ptr_array_new_with_free_func (free_variable);
  self->signals = new_series_list ();
  self->times = new_series_list ();
  self->scalars = new_series_list ();

  gboolean is_loaded = fd >= 0 && load_variables (self, fd, error);
  if (fd >= 0)
    close (fd);
  if (temporary)
    unlink (temporary);
  if (!is_loaded)
    return FALSE;
  if (self->signals->len == 0)
    return oxi_fail (error, OXI_ERROR_MISSING,
                     _ ("It holds no vector or matrix of samples; take them out of any cell array, "
                        "array of structs or table, and save them as variables"));
  return choose_channels (self, options, error);
}

static gssize
read_at (OxiRecording *base, gdouble *frames, gsize count, guint64 first, GError **error)
{
  MatlabRecording *self = (MatlabRecording *) base;

  for (gsize i = 0; i < count; i++) {
    for (guint c = 0; c < self->map.count; c++) {
      gdouble value =
          get_value (&g_array_index (self->signals, Series, self->map.columns[c]), first + i);

      *frames++ = isfinite (value) ? value : NAN;
    }
  }
  return count;
}

static void
clear (OxiRecording *base)
{
  MatlabRecording *self = (MatlabRecording *) base;

  g_clear_pointer (&self->signals, g_array_unref);
  g_clear_pointer (&self->times, g_array_unref);
  g_clear_pointer (&self->scalars, g_array_unref);
  g_clear_pointer (&self->variables, g_ptr_array_unref);
}

const OxiRecordingBackend oxi_matlab_backend = { sizeof (MatlabRecording), open_matlab, NULL,
                                                 read_at, clear };
