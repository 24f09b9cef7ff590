/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxivisitreport.h"

#include "formats/files/oxitext.h"
#include "formats/report/oxireport.h"
#include "models/checkup/oxifindings.h"
#include "models/vocabulary/oxierror.h"

#include <math.h>

/* The middle one of the blocks that have the most common findings; NULL for none. Swapped channels
 * can read plausibly later in a desaturation, so they are told from the first ratio, as the chain
 * does. */
static const OxiCheckup *
choose_checkup (const OxiVisit *self, guint *n_alike, guint *n_readings)
{
  const OxiCheckup *checkups = (const OxiCheckup *) self->checkups->data, *chosen = NULL;
  guint count = self->checkups->len, first = 0;
  g_autofree guint *kinds = g_new (guint, count);

  *n_alike = *n_readings = 0;
  for (guint i = 0; i < count; i++) {
    kinds[i] = oxi_checkup_classify (&checkups[i]);
    *n_readings += oxi_checkup_has_reading (&checkups[i]);
  }
  while (first < count && isnan (checkups[first].spo2.value) &&
         !(checkups[first].status & OXI_STATUS_MAYBE_SWAPPED))
    first++;
  for (guint i = 0; i < count; i++) {
    guint before = 0, alike = 0;

    if (first < count && checkups[first].status & OXI_STATUS_MAYBE_SWAPPED &&
        kinds[i] != kinds[first])
      continue;
    for (guint j = 0; j < count; j++) {
      before += j < i && kinds[j] == kinds[i];
      alike += kinds[j] == kinds[i];
    }
    if (before == alike / 2 && alike > *n_alike) {
      chosen = &checkups[i];
      *n_alike = alike;
    }
  }
  return chosen;
}

static void
add_link (const OxiVisit *self, OxiReport *report)
{
  const gchar *protocol = gst_structure_get_string (self->stats, "protocol");
  const gchar *trouble = oxi_visit_get_trouble (self);
  g_auto (GStrv) messages = NULL;
  guint baud = 0;

  gst_structure_get (self->stats, "baud", G_TYPE_UINT, &baud, "messages", G_TYPE_STRV, &messages,
                     NULL);
  if (!protocol || g_str_equal (protocol, "auto"))
    oxi_report_add_text (report, _ ("Protocol: not recognised"));
  else if (baud > 0)
    oxi_report_add_text (report, _ ("Protocol: %s, at %u baud"), protocol, baud);
  else
    oxi_report_add_text (report, _ ("Protocol: %s"), protocol);
  for (guint i = 0; messages && messages[i]; i++)
    if (!trouble || !strstr (trouble, messages[i]))
      oxi_report_add_text (report, _ ("The board says: “%s”"), messages[i]);
}

static void
add_channels (const OxiCheckup *checkup, OxiReport *report)
{
  const gchar *header[] = { _ ("Channel"), _ ("Level"), _ ("Full scale %"), _ ("Perfusion %"),
                            _ ("Noise") };
  /* Volts need decimals, and counts do not. */
  guint decimals =
      fabs (checkup->channels[0].highest) < 100 && checkup->channels[0].noise < 0.1 ? 4 : 0;

  for (guint i = 0; i < G_N_ELEMENTS (header); i++)
    oxi_report_add_cell (report, header[i]);
  for (guint c = 0; c < checkup->n_channels; c++) {
    const OxiChannelCheck *channel = &checkup->channels[c];

    oxi_report_add_cell (report, channel->name);
    oxi_report_add_number (report, channel->level, decimals);
    oxi_report_add_number (report, 100 * channel->level / checkup->full_scale, 1);
    oxi_report_add_number (report, 100 * channel->perfusion, 2);
    oxi_report_add_number (report, channel->noise, decimals + 1);
  }
  oxi_report_end_table (report, G_N_ELEMENTS (header));
  if (checkup->is_scale_assumed && !isnan (checkup->full_scale))
    oxi_report_add_text (report,
                         _ ("The full scale is taken to be %.0f; --full-scale corrects that."),
                         checkup->full_scale);
}

static void
add_checkup (const OxiCheckup *checkup, OxiReport *report)
{
  g_auto (GStrv) findings = oxi_checkup_list_findings (checkup);
  g_autofree gchar *spo2 = oxi_vital_format_reading (OXI_VITAL_SPO2, &checkup->spo2),
                   *pulse = oxi_vital_format_reading (OXI_VITAL_PULSE_RATE, &checkup->pulse_rate);

  oxi_report_add_text (report, _ ("Rate: %.4g samples a second, of which %.1f %% are lost"),
                       checkup->rate, 100 * checkup->lost);
  if (checkup->n_channels > 0)
    add_channels (checkup, report);
  oxi_report_add_text (
      report,
      checkup->is_oximeter          ? _ ("The oximeter's reading: SpO2 %s %%, pulse %s /min")
      : isnan (checkup->spo2.value) ? _ ("Reading: SpO2 %s %%, pulse %s /min")
                                    : _ ("Reading: SpO2 %s %% by the generic curve, pulse %s /min"),
      spo2, pulse);
  for (guint i = 0; findings[i]; i++)
    oxi_report_add_warning (report, "%s", findings[i]);
  if (oxi_checkup_has_reading (checkup) && isnan (checkup->spo2.value))
    oxi_report_add_text (report, _ ("These channels give a pulse only. SpO2 needs red and infrared "
                                    "light, or a calibration for other colours."));
  else if (!findings[0])
    oxi_report_add_text (report, _ ("The signal has no fault."));
}

static gboolean
is_plain (const gchar *text)
{
  return *text && !text[strspn (text, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "/_-.:,")];
}

static void
append_word (GString *command, const gchar *prefix, const gchar *text)
{
  g_autofree gchar *word = is_plain (text) ? g_strdup (text) : g_shell_quote (text);

  g_string_append_printf (command, " %s%s", prefix, word);
}

/* gst-launch parses its words once more, after the shell. */
static void
append_property (GString *command, const gchar *name, const gchar *value)
{
  g_autoptr (GString) text = g_string_new (value);
  g_autofree gchar *prefix = g_strconcat (name, "=", NULL);

  if (!is_plain (value)) {
    g_string_replace (text, "\\", "\\\\", 0);
    g_string_replace (text, "\"", "\\\"", 0);
    g_string_append_c (g_string_prepend_c (text, '"'), '"');
  }
  append_word (command, prefix, text->str);
}

static gchar *
write_launch_line (const OxiVisit *self, const OxiCheckup *checkup, gboolean swap)
{
  GString *command = g_string_new ("gst-launch-1.0 -q oxisensorsrc");
  const gchar *protocol = gst_structure_get_string (self->stats, "protocol");
  guint baud = 0;

  gst_structure_get_uint (self->stats, "baud", &baud);
  append_property (command, "device", self->path);
  append_property (command, "protocol", protocol);
  if (baud > 0)
    g_string_append_printf (command, " baud=%u", baud);
  for (guint i = OXI_SETTING_RATE; i < OXI_N_SETTINGS; i++)
    if (self->settings[i])
      append_property (command, oxi_setting_names[i], self->settings[i]);
  if (g_str_equal (protocol, "text") && checkup->n_columns > 2)
    append_property (command, "extra-channels", "true");
  if (swap)
    append_property (command, "swap", "true");
  g_string_append_printf (command, " ! %s ! oxicsvsink fields=time,spo2,pulse_rate,status",
                          checkup->is_oximeter ? "oxiaverage" : "oxivitals");
  return g_string_free (command, FALSE);
}

static gchar *
write_analyse_line (const OxiVisit *self, gboolean swap)
{
  GString *command = g_string_new ("oxi analyse");

  for (guint i = OXI_SETTING_RATE; i < OXI_N_SETTINGS; i++) {
    g_autofree gchar *prefix = g_strdup_printf ("--%s=", oxi_setting_names[i]);

    if (self->settings[i])
      append_word (command, prefix, self->settings[i]);
  }
  g_string_append (command, swap ? " --swap" : "");
  append_word (command, self->path[0] == '-' && self->path[1] ? "-- " : "", self->path);
  return g_string_free (command, FALSE);
}

static void
print_command (const gchar *lead, const gchar *command)
{
  g_autofree gchar *text = g_utf8_make_valid (command, -1);

  g_print ("\n%s\n    %s\n", lead, text);
}

gboolean
oxi_visit_print_report (const OxiVisit *self)
{
  g_autofree gchar *name = oxi_file_display_name (self->path);
  g_autoptr (OxiReport) report = oxi_report_new (name);
  guint n_alike, n_readings;
  const OxiCheckup *checkup = choose_checkup (self, &n_alike, &n_readings);

  if (self->stats)
    add_link (self, report);
  if (oxi_visit_get_trouble (self) || !checkup) {
    oxi_report_add_warning (report, "%s",
                            oxi_visit_get_trouble (self)
                                ? oxi_visit_get_trouble (self)
                                : _ ("There are too few samples to judge."));
    g_print ("%s", oxi_report_get_text (report));
    return FALSE;
  }
  if (self->checkups->len > 1)
    oxi_report_add_text (
        report,
        _ ("Of %u blocks from the first %.0f s, %u give a reading, and %u are like "
           "this one."),
        self->checkups->len, self->examined_at, n_readings, n_alike);
  add_checkup (checkup, report);
  g_print ("%s", oxi_report_get_text (report));

  gboolean looks_swapped = checkup->status & OXI_STATUS_MAYBE_SWAPPED,
           swap = self->swap != !!looks_swapped;
  g_autofree gchar *command =
      self->is_device ? write_launch_line (self, checkup, swap) : write_analyse_line (self, swap);
  print_command (looks_swapped    ? _ ("If the person is well, this gives the readings:")
                 : n_readings > 0 ? _ ("This gives the readings:")
                                  : _ ("Once that is mended, this gives the readings:"),
                 command);
  return n_readings > 0 && !looks_swapped;
}

void
oxi_visit_print_referral (const OxiVisit *self)
{
  g_autofree gchar *command = write_analyse_line (self, FALSE);

  print_command (_ ("The file has an oximeter's finished readings, and no light to examine. This "
                    "sums them up:"),
                 command);
}
