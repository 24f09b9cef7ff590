/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxifindings.h"

#include "models/vocabulary/oxierror.h"
#include "models/vocabulary/oxiflagtext.h"

#include <math.h>

/* Shares of the full scale. A finger that presses a little harder would clip above the first. */
#define BRIGHT 0.95
#define DIM 0.02
/* No tissue takes this much more of red than of infrared, or the other way round. */
#define DARK_LED 0.02
#define NOTABLE_LOSS 0.005
/* Shares of the pulse's height. */
#define NOTABLE_TONE 0.05
#define NOTABLE_NOISE 0.25
/* Monitors warn of low perfusion from about here. */
#define WEAK_PERFUSION 0.003
#define USUAL_PERFUSION 0.02

#define HIDDEN_PULSE (OXI_STATUS_NO_PULSE | OXI_STATUS_LOW_SNR)

typedef gboolean (*ChannelTest) (const OxiCheckup *checkup, const OxiChannelCheck *channel);

/* The names of the channels that pass, or NULL for none. */
static gchar *
list_channels (const OxiCheckup *checkup, ChannelTest test)
{
  const gchar *names[OXI_MAX_LIGHT_CHANNELS + 1] = { NULL };
  guint count = 0;

  for (guint c = 0; c < checkup->n_channels; c++)
    if (test (checkup, &checkup->channels[c]))
      names[count++] = checkup->channels[c].name;
  return count ? oxi_list_names (names) : NULL;
}

static gboolean
is_bright (const OxiCheckup *checkup, const OxiChannelCheck *channel)
{
  return channel->wavelength && (channel->level > BRIGHT * checkup->full_scale ||
                                 (channel->faults & OXI_STATUS_CLIPPED && channel->level > 0 &&
                                  !(channel->level < DIM * checkup->full_scale)));
}

static gboolean
lacks_level (const OxiCheckup *checkup, const OxiChannelCheck *channel)
{
  return channel->faults & OXI_STATUS_NO_DC && !isnan (checkup->pulse_rate.value);
}

static gdouble
find_brightest (const OxiCheckup *checkup)
{
  gdouble level = NAN;

  for (guint c = 0; c < checkup->n_channels; c++)
    level = fmax (level, fabs (checkup->channels[c].level));
  return level;
}

static gboolean
is_all_dim (const OxiCheckup *checkup)
{
  return find_brightest (checkup) < DIM * checkup->full_scale;
}

static gboolean
is_dark (const OxiCheckup *checkup, const OxiChannelCheck *channel)
{
  return channel->wavelength && !is_all_dim (checkup) && isnan (channel->perfusion) &&
         !(find_brightest (checkup) < channel->highest) &&
         fabs (channel->level) < DARK_LED * find_brightest (checkup);
}

static gboolean
is_stuck (const OxiCheckup *checkup, const OxiChannelCheck *channel)
{
  return channel->faults & OXI_STATUS_FLAT && !is_bright (checkup, channel) &&
         !is_dark (checkup, channel);
}

static gboolean
is_noisy (const OxiCheckup *checkup, const OxiChannelCheck *channel)
{
  gboolean is_lit = channel->wavelength && !(channel->faults & OXI_STATUS_NO_DC) &&
                    !is_all_dim (checkup) && !is_dark (checkup, channel);
  gdouble perfusion = isnan (channel->perfusion) ? USUAL_PERFUSION : channel->perfusion;

  return is_lit && channel->noise > NOTABLE_NOISE * perfusion * fabs (channel->level);
}

static gboolean
hums (const OxiChannelCheck *channel)
{
  gdouble height = fmin (channel->perfusion * fabs (channel->level), channel->swing);

  return channel->tone > channel->noise && channel->tone > NOTABLE_TONE * height;
}

static gchar *
find_loss (const OxiCheckup *checkup)
{
  if (checkup->lost < NOTABLE_LOSS)
    return NULL;
  return g_strdup_printf (
      _ ("%.1f %% of the samples are lost. Check the cable, or bring a wireless sensor nearer. "
         "Raise the baud rate or print less, and keep the firmware from waiting between samples."),
      100 * checkup->lost);
}

static gchar *
find_empty_oximeter (const OxiCheckup *checkup)
{
  if (!checkup->is_oximeter || oxi_checkup_has_reading (checkup))
    return NULL;
  return g_strdup (checkup->status & OXI_STATUS_NO_PROBE
                       ? _ ("The oximeter says that it has no finger or no probe.")
                       : _ ("The oximeter is still searching for a pulse. Keep the finger still."));
}

static gchar *
find_glare (const OxiCheckup *checkup)
{
  g_autofree gchar *names = list_channels (checkup, is_bright);

  return names ? g_strdup_printf (_ ("There is too much light in %s. Lower the LED current or the "
                                     "gain, and shade the sensor."),
                                  names)
               : NULL;
}

static gchar *
find_dark_led (const OxiCheckup *checkup)
{
  g_autofree gchar *names = list_channels (checkup, is_dark);

  return names ? g_strdup_printf (_ ("There is next to no light in %s. Check that its LED lights, "
                                     "and that the firmware turns it on."),
                                  names)
               : NULL;
}

static gchar *
find_gloom (const OxiCheckup *checkup)
{
  if (!is_all_dim (checkup) || oxi_checkup_has_reading (checkup) ||
      (checkup->status & OXI_STATUS_NO_DC && !isnan (checkup->pulse_rate.value)))
    return NULL;
  return g_strdup (_ ("There is too little light. Rest a fingertip on the sensor. If one is "
                      "there, raise the LED current or the gain."));
}

static gchar *
find_stuck (const OxiCheckup *checkup)
{
  g_autofree gchar *names = checkup->is_oximeter ? NULL : list_channels (checkup, is_stuck);

  return names
             ? g_strdup_printf (_ ("The samples of %s never change. Check that the firmware reads "
                                   "new ones, and that these are the right channels."),
                                names)
             : NULL;
}

static gchar *
find_filtered (const OxiCheckup *checkup)
{
  g_autofree gchar *names = list_channels (checkup, lacks_level);

  return names ? g_strdup_printf (_ ("The steady level of %s was filtered away, and SpO2 needs it. "
                                     "Use the raw samples."),
                                  names)
               : NULL;
}

static gchar *
find_movement (const OxiCheckup *checkup)
{
  return checkup->is_moving || checkup->status & OXI_STATUS_MOTION
             ? g_strdup (_ ("Movement disturbs the pulse. Rest the hand, and hold the sensor on "
                            "with a band or a clip."))
             : NULL;
}

static gchar *
find_hum (const OxiCheckup *checkup)
{
  const OxiChannelCheck *worst = NULL;

  for (guint c = 0; c < checkup->n_channels && !checkup->is_oximeter; c++)
    if (hums (&checkup->channels[c]) && (!worst || checkup->channels[c].tone > worst->tone))
      worst = &checkup->channels[c];
  if (!worst)
    return NULL;

  guint mains = oxi_checkup_find_mains (checkup, worst->tone_hz);
  gdouble unit = pow (10, floor (log10 (worst->tone)) - 1),
          tone = unit * round (worst->tone / unit);
  if (mains)
    return g_strdup_printf (_ ("There is hum from %u Hz mains, of ±%g in %s. Shade the sensor "
                               "from lamps, shorten its wires, and try running on a battery."),
                            mains, tone, worst->name);
  return g_strdup_printf (_ ("There is interference at %.1f Hz, of ±%g in %s. Shade the sensor "
                             "from lamps and screens, and check its supply."),
                          worst->tone_hz, tone, worst->name);
}

static gchar *
find_noise (const OxiCheckup *checkup)
{
  g_autofree gchar *names = list_channels (checkup, is_noisy);

  return names ? g_strdup_printf (_ ("The noise in %s is large beside the pulse. Raise the LED "
                                     "current, or have the chip average more samples."),
                                  names)
               : NULL;
}

static gchar *
find_weak_pulse (const OxiCheckup *checkup)
{
  gdouble perfusion = NAN;

  for (guint c = 0; c < checkup->n_channels; c++)
    perfusion = fmax (perfusion, checkup->channels[c].perfusion);
  return perfusion < WEAK_PERFUSION
             ? g_strdup (_ ("The pulse is weak. Warm the hand, and press more lightly."))
             : NULL;
}

/* The advice for the person comes first, since the same ratio is that of a real emergency. */
static gchar *
find_odd_ratio (const OxiCheckup *checkup)
{
  if (checkup->status & OXI_STATUS_MAYBE_SWAPPED)
    return g_strdup (_ ("The ratio means deep hypoxia, and its inverse would be normal. Check the "
                        "person first. If they are well, red and infrared are swapped, as on many "
                        "clone boards: swap them back."));
  if (checkup->status & (OXI_STATUS_OUTSIDE_CALIBRATION | OXI_STATUS_OFF_SCALE))
    return g_strdup (_ ("A reading is off the scale. Check the person first, and then the "
                        "channels' wavelengths and the rate."));
  return NULL;
}

static gchar *
find_limit (const OxiCheckup *checkup)
{
  return checkup->status & OXI_STATUS_LIMITED
             ? g_strdup (_ ("The generic curve gives over 100 % with this sensor. Set a reference "
                            "reading from another oximeter, or calibrate it."))
             : NULL;
}

/* For when nothing about the sensor explains why there is no reading. */
static gchar *
explain_status (const OxiCheckup *checkup)
{
  if (checkup->status & OXI_STATUS_NO_PROBE)
    return g_strdup (_ ("The light has changed by a lot, as when a finger comes or goes. Keep a "
                        "fingertip on the sensor."));
  if (checkup->status & HIDDEN_PULSE)
    return g_strdup (
        _ ("There is light, but no clear pulse in it. Rest a warm fingertip lightly on "
           "the sensor, and keep it still."));

  g_autoptr (GString) reasons = g_string_new (NULL);
  oxi_list_append_flags (reasons, checkup->status);
  return reasons->len ? g_strdup_printf (_ ("There is no reading: %s"), reasons->str)
                      : g_strdup (_ ("There is no reading, and no reason was found."));
}

/* What a fault can take away. */
typedef enum {
  SPOILS_ACCURACY,
  SPOILS_SPO2,
  SPOILS_ALL,
} Harm;

static const struct {
  gchar *(*find) (const OxiCheckup *checkup);
  Harm harm;
} finders[] = {
  { find_odd_ratio, SPOILS_ALL },  { find_empty_oximeter, SPOILS_ALL },
  { find_glare, SPOILS_ALL },      { find_gloom, SPOILS_ALL },
  { find_dark_led, SPOILS_SPO2 },  { find_stuck, SPOILS_ALL },
  { find_filtered, SPOILS_SPO2 },  { find_movement, SPOILS_ALL },
  { find_loss, SPOILS_ACCURACY },  { find_hum, SPOILS_ACCURACY },
  { find_noise, SPOILS_ACCURACY }, { find_weak_pulse, SPOILS_ACCURACY },
  { find_limit, SPOILS_ACCURACY },
};

GStrv
oxi_checkup_list_findings (const OxiCheckup *checkup)
{
  GPtrArray *findings = g_ptr_array_new ();
  Harm explained = checkup->status & OXI_STATUS_GAP ? SPOILS_ALL : SPOILS_ACCURACY;
  Harm seen = oxi_checkup_has_reading (checkup)   ? SPOILS_ACCURACY
              : isnan (checkup->pulse_rate.value) ? SPOILS_ALL
                                                  : SPOILS_SPO2;

  for (guint i = 0; i < G_N_ELEMENTS (finders); i++) {
    gchar *text = finders[i].find (checkup);

    if (text) {
      g_ptr_array_add (findings, text);
      explained = MAX (explained, finders[i].harm);
    }
  }
  if (seen > explained || (seen > SPOILS_ACCURACY && findings->len == 0))
    g_ptr_array_add (findings, explain_status (checkup));
  g_ptr_array_add (findings, NULL);
  return (GStrv) g_ptr_array_free (findings, FALSE);
}

guint
oxi_checkup_classify (const OxiCheckup *checkup)
{
  guint kinds =
      oxi_checkup_has_reading (checkup) + 2 * !!(checkup->status & OXI_STATUS_MAYBE_SWAPPED);

  for (guint i = 0; i < G_N_ELEMENTS (finders); i++) {
    g_autofree gchar *text = finders[i].find (checkup);

    kinds = kinds << 1 | (text != NULL);
  }
  return kinds;
}
