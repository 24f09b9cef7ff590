/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxiiio.h"

#include "formats/files/oxitext.h"
#include "formats/table/oxichannelmap.h"
#include "models/vocabulary/oxierror.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

#define DEVICES "/sys/bus/iio/devices"
#define DEVICE_PREFIX "iio:device"
/* Ten seconds, should the pipeline be held up. */
#define BUFFER_SCANS "1024"

typedef struct {
  const gchar *name, *mapping;
  gboolean has_trigger;
} Driver;

/* An AFE's elements 5 and 6 are its two LEDs less ambient light. Which is red depends on the board;
 * this is Protocentral's wiring. */
static const Driver drivers[] = {
  { "max30100", "intensity_red:red,intensity_ir:ir", FALSE },
  { "max30102", "intensity_red:660,intensity_ir:880", FALSE },
  { "afe4403", "intensity5:red,intensity6:ir", TRUE },
  { "afe4404", "intensity5:red,intensity6:ir", TRUE },
};

struct _OxiIio {
  /* The device's folder, and those of its scan elements and its buffer. */
  gchar *folder, *elements, *buffer;
  gboolean is_running;
};

G_DEFINE_AUTOPTR_CLEANUP_FUNC (OxiIio, oxi_iio_close)

gchar *
oxi_system_path (const gchar *path)
{
  return g_strconcat (g_getenv ("OXI_SYSROOT") ? g_getenv ("OXI_SYSROOT") : "", path, NULL);
}

static gchar *
read_attribute (const gchar *folder, const gchar *prefix, const gchar *name, const gchar *suffix)
{
  g_autofree gchar *path = g_strconcat (folder, "/", prefix, name, suffix, NULL);
  gchar *text;

  return g_file_get_contents (path, &text, NULL, NULL) ? g_strstrip (text) : NULL;
}

static gboolean
write_attribute (const gchar *folder, const gchar *name, const gchar *value, GError **error)
{
  g_autofree gchar *path = g_build_filename (folder, name, NULL);
  gint cause = oxi_file_set_attribute (path, value);

  if (cause == EACCES || cause == EPERM)
    return oxi_fail (error, OXI_ERROR_INVALID,
                     _ ("No permission to write %s. Run as root, or add a udev rule that gives "
                        "your group the device's files"),
                     path);
  if (cause == EBUSY)
    return oxi_fail (error, OXI_ERROR_INVALID,
                     _ ("%s is busy; stop the program that is reading the sensor"), path);
  return cause == 0 || oxi_fail (error, OXI_ERROR_INVALID,
                                 _ ("Cannot write “%s” to %s: %s. Check that the device tree gives "
                                    "the chip its interrupt line"),
                                 value, path, g_strerror (cause));
}

gchar *
oxi_iio_read_driver (const gchar *device)
{
  g_autofree gchar *devices = oxi_system_path (DEVICES);

  return read_attribute (devices, "", device, "/name");
}

static const Driver *
find_driver (const gchar *device)
{
  g_autofree gchar *name = oxi_iio_read_driver (device);

  for (guint i = 0; name && i < G_N_ELEMENTS (drivers); i++)
    if (g_str_equal (name, drivers[i].name))
      return &drivers[i];
  return NULL;
}

GStrv
oxi_iio_list_devices (void)
{
  g_autofree gchar *devices = oxi_system_path (DEVICES);
  g_auto (GStrv) names = oxi_folder_list (devices);
  g_autoptr (GStrvBuilder) builder = g_strv_builder_new ();

  for (gchar **name = names; *name; name++)
    if (g_str_has_prefix (*name, DEVICE_PREFIX) && find_driver (*name))
      g_strv_builder_add (builder, *name);
  return g_strv_builder_end (builder);
}

/* The folder of the chip, such as .../i2c-1/1-0057, that the device's link leads into. */
static gchar *
find_place (const gchar *device)
{
  g_autofree gchar *devices = oxi_system_path (DEVICES),
                   *path = g_build_filename (devices, device, NULL),
                   *link = g_file_read_link (path, NULL);

  return link ? g_path_get_dirname (link) : g_strdup (device);
}

/* That of @own first. */
static GStrv
list_places (const gchar *own)
{
  g_auto (GStrv) devices = oxi_iio_list_devices ();
  GPtrArray *places = g_ptr_array_new_null_terminated (1, NULL, TRUE);

  for (gchar **device = devices; *device; device++)
    g_ptr_array_insert (places, g_str_equal (*device, own) ? 0 : -1, find_place (*device));
  return (GStrv) g_ptr_array_free (places, FALSE);
}

static gchar *
find_device (const gchar *wanted, const gchar *const *places, GError **error)
{
  g_auto (GStrv) devices = oxi_iio_list_devices ();
  g_autofree gchar *name = wanted ? g_path_get_basename (wanted) : NULL;
  const gchar *found = NULL;

  for (gchar **device = devices; *device; device++) {
    g_autofree gchar *place = find_place (*device);
    const Driver *driver = find_driver (*device);

    if (places && g_strcmp0 (place, places[0]) == 0)
      return g_strdup (*device);
    /* A sensor that was there beside ours may be on another patient. */
    if (!found && driver && !(places && g_strv_contains (places, place)) &&
        (!name || g_str_equal (name, *device) || g_str_equal (name, driver->name)))
      found = *device;
  }
  if (found)
    return g_strdup (found);

  g_autofree gchar *list = oxi_list_names ((const gchar *const *) devices);
  g_set_error (error, OXI_ERROR, OXI_ERROR_MISSING,
               _ ("There is no IIO sensor %s; found: %s. Load the driver (max30100, max30102, "
                  "afe4403 or afe4404), and check the wiring and the device tree"),
               name ? name : _ ("at all"), *list ? list : _ ("none"));
  return NULL;
}

static gint
compare_indices (gconstpointer a, gconstpointer b, gpointer folder)
{
  g_autofree gchar *first = read_attribute (folder, "in_", *(const gchar *const *) a, "_index"),
                   *second = read_attribute (folder, "in_", *(const gchar *const *) b, "_index");
  gint64 difference = g_ascii_strtoull (first ? first : "", NULL, 10) -
                      g_ascii_strtoull (second ? second : "", NULL, 10);

  return CLAMP (difference, -1, 1);
}

/* Without "in_" and "_en", by rising index. */
static GPtrArray *
list_elements (const OxiIio *self)
{
  GPtrArray *names = g_ptr_array_new_null_terminated (1, g_free, TRUE);
  g_auto (GStrv) files = oxi_folder_list (self->elements);

  for (gchar **file = files; *file; file++)
    if (g_str_has_prefix (*file, "in_") && g_str_has_suffix (*file + 3, "_en"))
      g_ptr_array_add (names, g_strndup (*file + 3, strlen (*file) - 6));
  g_ptr_array_sort_with_data (names, compare_indices, self->elements);
  return names;
}

/* Enables the elements that the mapping takes, and no others. */
static OxiDecoder *
enable_elements (const OxiIio *self, const OxiDecoderOptions *options, GError **error)
{
  g_autoptr (GPtrArray) all = list_elements (self),
                        titles = g_ptr_array_new_null_terminated (1, NULL, TRUE),
                        types = g_ptr_array_new_null_terminated (1, g_free, TRUE);
  g_autoptr (GString) by_name = g_string_new (NULL);
  OxiChannelMap map;
  gboolean is_mapped = oxi_channel_map_find (&map, (const gchar *const *) all->pdata,
                                             options->channels, options->sensor, error);
  g_auto (GStrv) channels = map.names;

  for (guint i = 0; is_mapped && i < all->len; i++) {
    g_autofree gchar *file = g_strconcat ("in_", all->pdata[i], "_en", NULL);
    gboolean is_wanted = FALSE;

    for (guint c = 0; c < map.count; c++)
      is_wanted |= map.columns[c] == i;
    if (!write_attribute (self->elements, file, is_wanted ? "1" : "0", error))
      return NULL;
    if (is_wanted) {
      gchar *type = read_attribute (self->elements, "in_", all->pdata[i], "_type");

      g_ptr_array_add (titles, all->pdata[i]);
      g_ptr_array_add (types, type ? type : g_strdup (""));
    }
  }
  /* A number in the mapping would mean another element among the fewer that are left. */
  for (guint c = 0; is_mapped && c < map.count; c++)
    g_string_append_printf (by_name, "%s%s:%s", c ? "," : "",
                            (const gchar *) all->pdata[map.columns[c]], channels[c]);
  return is_mapped ? oxi_iio_decoder_new ((const gchar *const *) titles->pdata,
                                          (const gchar *const *) types->pdata,
                                          &(OxiDecoderOptions){ by_name->str, NULL }, error)
                   : NULL;
}

static OxiIio *
find_folders (const gchar *name)
{
  OxiIio *self = g_new0 (OxiIio, 1);
  g_autofree gchar *devices = oxi_system_path (DEVICES);

  self->folder = g_build_filename (devices, name, NULL);
  g_autofree gchar *classic = g_build_filename (self->folder, "scan_elements", NULL);
  gboolean is_classic = g_file_test (classic, G_FILE_TEST_IS_DIR);
  self->elements = g_build_filename (self->folder, is_classic ? "scan_elements" : "buffer0", NULL);
  self->buffer = g_build_filename (self->folder, is_classic ? "buffer" : "buffer0", NULL);
  return self;
}

static gboolean
start_buffer (OxiIio *self, const gchar *name, const Driver *driver, GError **error)
{
  g_autofree gchar *trigger =
      g_strconcat (driver->name, "-dev", name + strlen (DEVICE_PREFIX), NULL);

  self->is_running = (!driver->has_trigger ||
                      write_attribute (self->folder, "trigger/current_trigger", trigger, error)) &&
                     write_attribute (self->buffer, "length", BUFFER_SCANS, error) &&
                     write_attribute (self->buffer, "enable", "1", error);
  return self->is_running;
}

OxiIio *
oxi_iio_open (const gchar *device, GStrv *places, const OxiDecoderOptions *options, gint *fd,
              OxiDecoder **decoder, GError **error)
{
  g_autofree gchar *name = find_device (device, (const gchar *const *) *places, error);
  const Driver *driver = name ? find_driver (name) : NULL;

  if (!driver)
    return NULL;

  /* The node opens for one reader only, so this comes first, and leaves another's capture alone. */
  g_autofree gchar *folder = oxi_system_path ("/dev/"), *node = g_strconcat (folder, name, NULL);
  *fd = open (node, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
  if (*fd < 0) {
    const gchar *advice =
        errno == EBUSY
            ? _ ("Stop the program that is reading it")
            : _ ("Run as root, or add a udev rule that gives your group the device's files");

    g_set_error (error, OXI_ERROR, OXI_ERROR_INVALID, _ ("Cannot open %s: %s. %s"), node,
                 g_strerror (errno), advice);
    return NULL;
  }

  g_autoptr (OxiIio) self = find_folders (name);
  OxiDecoderOptions chosen = { options->channels && *options->channels   ? options->channels
                               : options->sensor && !driver->has_trigger ? drivers[0].mapping
                                                                         : driver->mapping,
                               options->sensor };
  g_autoptr (OxiDecoder) scans = write_attribute (self->buffer, "enable", "0", error)
                                     ? enable_elements (self, &chosen, error)
                                     : NULL;
  if (scans && start_buffer (self, name, driver, error)) {
    g_strfreev (*places);
    *places = list_places (name);
    *decoder = g_steal_pointer (&scans);
    return g_steal_pointer (&self);
  }
  close (*fd);
  *fd = -1;
  return NULL;
}

void
oxi_iio_close (OxiIio *self)
{
  if (self->is_running)
    write_attribute (self->buffer, "enable", "0", NULL);
  g_free (self->folder);
  g_free (self->elements);
  g_free (self->buffer);
  g_free (self);
}
