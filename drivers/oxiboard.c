/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxiboard.h"

#include "models/vocabulary/oxierror.h"
#include "oxibluez.h"
#include "oxiiio.h"
#include "oxiradio.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

/* More than any kernel holds for us, so that a device that never runs dry cannot keep us here. */
#define MOST_AT_ONCE 65536

/* The commands of the newer CMS50, which expects to hear from us every 5 s. */
#define CMS50_START 0xa1
#define CMS50_STOP 0xa2
#define CMS50_KEEP_ALIVE 0xaf
#define KEEP_ALIVE_US (4 * G_USEC_PER_SEC)

typedef struct {
  guint baud;
  gboolean has_parity;
} Line;

/* What is tried in turn, the likeliest first. OpenView boards use the first two. */
static const Line usual_lines[] = { { OXI_USUAL_BAUD, FALSE }, { 57600, FALSE },
                                    { OXI_CMS50_BAUD, TRUE },  { 9600, FALSE },
                                    { 38400, FALSE },          { 19200, FALSE },
                                    { 230400, FALSE } };

struct _OxiBoard {
  gchar *device, *channels;
  OxiSensor *sensor;
  OxiBoardProtocol protocol;
  /* The settings that the port may need, and the one that it has. */
  Line lines[G_N_ELEMENTS (usual_lines)];
  guint n_lines, line;
  /* Since the last nudge. */
  gboolean has_bytes;
  /* At how many nudges in a row there had been noise. */
  guint n_noisy;
  gint64 commanded_at;
  gint fd;
  gboolean is_exclusive;
  OxiRadio *radio;
  OxiIio *iio;
  /* See oxi_iio_open (). */
  GStrv places;
  OxiDecoder *decoder;
};

gboolean
oxi_board_is_wireless (const OxiBoard *self)
{
  return self->device && g_str_has_prefix (self->device, OXI_BLE_PREFIX);
}

static void
choose_lines (OxiBoard *self, guint baud)
{
  gboolean is_cms50 = self->protocol == OXI_BOARD_CMS50, is_auto = self->protocol == OXI_BOARD_AUTO;

  if (oxi_board_is_wireless (self)) {
    self->n_lines = 1;
    return;
  }
  if (baud == 0 && !is_cms50) {
    memcpy (self->lines, usual_lines, sizeof usual_lines);
    self->n_lines = is_auto                                ? G_N_ELEMENTS (usual_lines)
                    : self->protocol == OXI_BOARD_OPENVIEW ? 2
                                                           : 1;
    return;
  }
  self->lines[self->n_lines++] = (Line){ baud ? baud : OXI_CMS50_BAUD, is_cms50 };
  if (is_auto && baud == OXI_CMS50_BAUD)
    self->lines[self->n_lines++] = (Line){ baud, TRUE };
}

OxiBoard *
oxi_board_new (const gchar *device, OxiBoardProtocol protocol, guint baud,
               const OxiDecoderOptions *options)
{
  OxiBoard *self = g_new0 (OxiBoard, 1);

  self->device = g_strdup (device);
  self->channels = g_strdup (options->channels);
  self->sensor = options->sensor ? g_memdup2 (options->sensor, sizeof *options->sensor) : NULL;
  self->protocol =
      protocol == OXI_BOARD_AUTO && (!device || strstr (device, "iio:")) ? OXI_BOARD_IIO : protocol;
  choose_lines (self, baud);
  self->fd = -1;
  self->decoder =
      self->protocol == OXI_BOARD_IIO ? NULL : oxi_decoder_new (self->protocol, options);
  return self;
}

static gboolean
speaks (const OxiBoard *self, OxiBoardProtocol protocol)
{
  return self->decoder && oxi_decoder_get_protocol (self->decoder) == protocol;
}

/* A pipe would give the bytes back to us. A port that is gone shows at the next read. */
static gboolean
send_bytes (OxiBoard *self, gconstpointer bytes, gsize size)
{
  if (self->radio)
    return oxi_radio_send (self->radio, bytes, size);
  return isatty (self->fd) && write (self->fd, bytes, size) == (gssize) size;
}

static void
command_cms50 (OxiBoard *self, guint8 command)
{
  const guint8 packet[] = { 0x7d, 0x81, command, 0x80, 0x80, 0x80, 0x80, 0x80, 0x80 };

  if (send_bytes (self, packet, sizeof packet))
    self->commanded_at = g_get_monotonic_time ();
}

static void
disconnect (OxiBoard *self)
{
  g_clear_pointer (&self->iio, oxi_iio_close);
  /* The mark would outlast us on a port that someone else holds open. */
  if (self->is_exclusive)
    ioctl (self->fd, TIOCNXCL);
  self->is_exclusive = FALSE;
  if (self->fd >= 0)
    close (self->fd);
  self->fd = -1;
}

void
oxi_board_free (OxiBoard *self)
{
  if (speaks (self, OXI_BOARD_CMS50_V7))
    command_cms50 (self, CMS50_STOP);
  disconnect (self);
  g_clear_pointer (&self->radio, oxi_radio_free);
  g_clear_pointer (&self->decoder, oxi_decoder_free);
  g_free (self->device);
  g_free (self->channels);
  g_strfreev (self->places);
  g_free (self->sensor);
  g_free (self);
}

static gboolean
set_up_port (OxiBoard *self, GError **error)
{
  const Line *line = &self->lines[self->line];
  struct termios port;

  oxi_decoder_set_baud (self->decoder, line->baud);
  /* A pipe, or a socket's other end, has nothing to set. */
  if (tcgetattr (self->fd, &port) != 0)
    return TRUE;
  cfmakeraw (&port);
  /* XON and XOFF are data here. */
  port.c_iflag &= ~(IXON | IXOFF | IXANY);
  port.c_cflag = (port.c_cflag & ~(CSTOPB | CRTSCTS | PARENB | PARODD)) | CLOCAL | CREAD |
                 (line->has_parity ? PARENB | PARODD : 0);
  if (cfsetspeed (&port, line->baud) != 0)
    return oxi_fail (error, OXI_ERROR_INVALID, _ ("%u is no standard baud rate"), line->baud);
  /* Ports without a real line behind them ignore the parity, and the C library calls that invalid.
   */
  if (tcsetattr (self->fd, TCSAFLUSH, &port) != 0 && errno != EINVAL)
    return oxi_fail (error, OXI_ERROR_INVALID, _ ("Cannot set up %s: %s"), self->device,
                     g_strerror (errno));
  /* HealthyPi 5 sends nothing without DTR. */
  ioctl (self->fd, TIOCMBIS, &(gint){ TIOCM_DTR });
  if (speaks (self, OXI_BOARD_CMS50_V7))
    command_cms50 (self, CMS50_START);
  return TRUE;
}

/* Two readers would each get some of the bytes. The terminal's own mark does not hold for root, and
 * the lock holds only for those who ask for it, so it takes both. */
static gboolean
claim_port (OxiBoard *self)
{
  if (flock (self->fd, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
    return FALSE;
  self->is_exclusive = ioctl (self->fd, TIOCEXCL) == 0;
  return TRUE;
}

static gboolean
open_port (OxiBoard *self, GError **error)
{
  if (!self->device)
    return oxi_fail (error, OXI_ERROR_MISSING,
                     _ ("Set device to the board's serial port, such as /dev/ttyACM0; "
                        "“gst-device-monitor-1.0 Oximetry” lists them"));
  if (g_file_test (self->device, G_FILE_TEST_IS_REGULAR))
    return oxi_fail (error, OXI_ERROR_INVALID,
                     _ ("%s is a file and no device; oxifilesrc reads recordings"), self->device);

  self->fd = open (self->device, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
  if (self->fd >= 0 && claim_port (self))
    return set_up_port (self, error);

  gint cause = self->fd >= 0 ? EBUSY : errno;
  const gchar *advice =
      cause == EACCES || cause == EPERM
          ? _ ("Join its group, as by “sudo usermod -aG dialout $USER”, and log in again")
      : cause == EBUSY ? _ ("Close the program that has it open, such as a serial monitor")
                       : _ ("Check the cable; “gst-device-monitor-1.0 Oximetry” lists the boards");
  return oxi_fail (error, OXI_ERROR_MISSING, _ ("Cannot open %s: %s. %s"), self->device,
                   g_strerror (cause), advice);
}

static gboolean
open_radio (OxiBoard *self, GError **error)
{
  g_autofree gchar *name = g_filename_display_name (self->device);

  if (!self->radio && !(self->radio = oxi_radio_new (self->device, self->protocol, error))) {
    g_prefix_error (error, "%s: ", name);
    return FALSE;
  }
  self->fd = oxi_radio_open (self->radio);
  if (self->fd < 0)
    return oxi_fail (error, OXI_ERROR_MISSING, _ ("%s is not connected"), name);
  if (speaks (self, OXI_BOARD_CMS50_V7))
    command_cms50 (self, CMS50_START);
  return TRUE;
}

gboolean
oxi_board_connect (OxiBoard *self, GError **error)
{
  gboolean is_wireless = oxi_board_is_wireless (self);
  OxiDecoder *decoder = NULL;

  if (self->protocol == (is_wireless ? OXI_BOARD_IIO : OXI_BOARD_PLX))
    return oxi_fail (error, OXI_ERROR_INVALID,
                     is_wireless ? _ ("The protocol iio is not for Bluetooth; leave it unset")
                                 : _ ("The protocol plx needs a Bluetooth device, as in "
                                      "device=ble:00:A0:50:12:34:56"));
  if (self->protocol != OXI_BOARD_IIO) {
    oxi_decoder_restart (self->decoder);
    if (!(is_wireless ? open_radio (self, error) : open_port (self, error)))
      disconnect (self);
    return self->fd >= 0;
  }

  self->iio = oxi_iio_open (self->device, &self->places,
                            &(OxiDecoderOptions){ self->channels, self->sensor }, &self->fd,
                            &decoder, error);
  if (self->iio) {
    g_clear_pointer (&self->decoder, oxi_decoder_free);
    self->decoder = decoder;
  }
  return self->iio != NULL;
}

gboolean
oxi_board_check (const OxiBoard *self, GError **error)
{
  return !self->radio || oxi_radio_check (self->radio, error);
}

gint
oxi_board_get_fd (const OxiBoard *self)
{
  return self->fd;
}

guint
oxi_board_get_baud (const OxiBoard *self)
{
  return isatty (self->fd) ? self->lines[self->line].baud : 0;
}

OxiDecoder *
oxi_board_get_decoder (const OxiBoard *self)
{
  return self->decoder;
}

gboolean
oxi_board_receive (OxiBoard *self)
{
  guint8 bytes[4096];

  for (gsize total = 0; total < MOST_AT_ONCE;) {
    gssize size = read (self->fd, bytes, sizeof bytes);

    if (size < 0 && (errno == EAGAIN || errno == EINTR))
      break;
    if (size <= 0) {
      disconnect (self);
      return FALSE;
    }
    if (self->radio && speaks (self, OXI_BOARD_AUTO) && oxi_radio_is_plx (self->radio))
      oxi_decoder_set_protocol (self->decoder, OXI_BOARD_PLX);
    oxi_decoder_push (self->decoder, bytes, size);
    self->has_bytes = TRUE;
    total += size;
  }
  if (speaks (self, OXI_BOARD_CMS50_V7) &&
      g_get_monotonic_time () - self->commanded_at > KEEP_ALIVE_US)
    command_cms50 (self, CMS50_KEEP_ALIVE);
  return TRUE;
}

static guint
choose_next_line (const OxiBoard *self)
{
  guint next = (self->line + 1) % self->n_lines;

  if (!speaks (self, OXI_BOARD_AUTO))
    return self->protocol == OXI_BOARD_OPENVIEW ? next : self->line;
  /* Text shows that the rate is right. Boards that wait to be asked use the first. */
  return !self->has_bytes ? 0 : oxi_decoder_hears_noise (self->decoder) ? next : self->line;
}

gboolean
oxi_board_nudge (OxiBoard *self)
{
  /* The poll of a removed IIO device just stays silent, as does that of a chip that lost power. */
  if (self->iio) {
    disconnect (self);
    return oxi_board_connect (self, NULL);
  }
  if (!self->radio && !isatty (self->fd))
    return TRUE;

  guint line = choose_next_line (self);
  gboolean is_unknown = speaks (self, OXI_BOARD_AUTO), is_silent = !self->has_bytes;

  self->n_noisy = !is_silent && oxi_decoder_hears_noise (self->decoder) ? self->n_noisy + 1 : 0;
  self->has_bytes = FALSE;
  if (line != self->line) {
    self->line = line;
    oxi_decoder_restart (self->decoder);
    set_up_port (self, NULL);
    /* Anything sent at a rate that may be wrong would reach the board garbled. */
    return TRUE;
  }
  if (is_unknown || speaks (self, OXI_BOARD_TEXT))
    send_bytes (self, "\n", 1);
  if (speaks (self, OXI_BOARD_CMS50_V7) ||
      (is_unknown && is_silent && !*oxi_decoder_get_messages (self->decoder)))
    command_cms50 (self, CMS50_START);
  return TRUE;
}

gboolean
oxi_board_is_searching (const OxiBoard *self)
{
  if (self->radio)
    return oxi_radio_is_connecting (self->radio);
  return self->n_noisy > 0 && self->n_noisy < self->n_lines &&
         !oxi_decoder_get_channels (self->decoder);
}

gchar *
oxi_board_explain_silence (const OxiBoard *self)
{
  const gchar *const *messages = oxi_decoder_get_messages (self->decoder);
  const gchar *line = oxi_decoder_get_last_line (self->decoder);
  guint n_messages = g_strv_length ((GStrv) messages), baud = oxi_board_get_baud (self);
  gchar *trouble = self->radio ? oxi_radio_explain (self->radio) : NULL;

  if (trouble)
    return trouble;
  if (self->fd < 0 && !self->radio)
    return g_strdup (_ ("It is unplugged. Check the cable."));
  if (oxi_board_is_searching (self))
    return g_strdup (_ ("Its bytes cannot be read, so other baud rates are being tried."));
  if (self->n_noisy > 0 && self->n_lines > 2)
    return g_strdup (_ ("Its bytes cannot be read at any usual baud rate. Set the rate that its "
                        "firmware uses, and check that it speaks one of the known protocols."));
  if (baud && self->n_noisy > 0)
    return g_strdup_printf (_ ("Its bytes cannot be read at %u baud. Correct the baud rate or the "
                               "protocol, or leave both unset to have them searched for."),
                            baud);
  if (oxi_decoder_hears_noise (self->decoder))
    return g_strdup (_ ("Its bytes cannot be read. Check the protocol."));
  if (*line && !oxi_decoder_get_channels (self->decoder))
    return g_strdup_printf (_ ("It prints lines such as “%s”, which are not understood. Check the "
                               "protocol, and name the channels, as in 1:660,2:905."),
                            line);
  if (n_messages > 0)
    return g_strdup_printf (_ ("It says “%s”"), messages[n_messages - 1]);
  if (self->radio)
    return g_strdup (_ ("It is connected, but silent. Put a finger in, or switch it off and on."));
  return g_strdup (self->iio ? _ ("Check the sensor's power and its interrupt line.")
                             : _ ("It is silent. Check that this is the right port, and that the "
                                  "board's firmware runs."));
}
