/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Bluetooth oximeters in the app, behind a stand-in for BlueZ. */

#include "desk.h"

#include "tests/support/bluez.h"

typedef struct {
  const gchar *address, *kind, *name;
  /* The SpO2 of raw light is the generic curve's, at a ratio of 0.5. */
  gdouble spo2, pulse_rate, tolerance;
  OxiMonitorWindow *window;
} Patient;

static Patient patients[] = {
  { "00:00:5E:00:53:01", "nordic", "Our board", 110.912 - 15.889 * 0.5 - 12.103 * 0.25, 72, 1 },
  { "00:00:5E:00:53:02", "plx", "<b>Finger_clip & Co", 97, 61, 1e-6 },
  { "00:00:5E:00:53:03", "berry", "BerryMed", 94, 66, 1e-6 },
};

/* Each time with the patient's own window as the present one. */
#define FOR_EACH_PATIENT(patient)                                                                  \
  for (Patient * (patient) = patients;                                                             \
       (patient) < patients + G_N_ELEMENTS (patients) && (window = (patient)->window);             \
       (patient)++)

static gboolean
is_searching (void)
{
  return !g_str_equal (bluez_tell ("adapter searchers"), "0");
}

static gboolean
has_label (const gchar *text)
{
  g_autoptr (GPtrArray) widgets = g_ptr_array_new ();

  g_ptr_array_add (widgets, window);
  for (guint i = 0; i < widgets->len; i++) {
    GtkWidget *widget = widgets->pdata[i];

    if (GTK_IS_LABEL (widget) && g_str_equal (gtk_label_get_text (GTK_LABEL (widget)), text))
      return TRUE;
    for (widget = gtk_widget_get_first_child (widget); widget;
         widget = gtk_widget_get_next_sibling (widget))
      if (gtk_widget_get_mapped (widget))
        g_ptr_array_add (widgets, widget);
  }
  return FALSE;
}

static gboolean
is_on_screen (const Patient *patient)
{
  g_autofree gchar *pulse = g_strdup_printf ("%.0f", patient->pulse_rate);

  return fabs (read_property ("spo2") - patient->spo2) <= patient->tolerance &&
         fabs (read_property ("pulse-rate") - patient->pulse_rate) <= patient->tolerance &&
         has_label (pulse);
}

static void
pick_in_dialog (const Patient *patient)
{
  act ("connect", NULL);
  await (find_shown (ADW_TYPE_ACTION_ROW, patient->address));
  adw_action_row_activate (find_shown (ADW_TYPE_ACTION_ROW, patient->address));
  await (g_str_has_suffix (read_entry ("Port"), patient->address));
  assert_usable ();
  click ("C_onnect");
}

static void
test_three_services (void)
{
  G_GNUC_UNUSED g_autoptr (Peer) bluez = bluez_start ();

  plug_in_speaker ();
  for (guint i = 0; i < G_N_ELEMENTS (patients); i++) {
    patients[i].window = i == 0 ? window
                                : g_object_new (OXI_TYPE_MONITOR_WINDOW, "application",
                                                g_application_get_default (), NULL);
    gtk_window_present (GTK_WINDOW (patients[i].window));
    bluez_tell ("%s %s %s", patients[i].address, patients[i].kind, patients[i].name);
  }
  FOR_EACH_PATIENT (patient)
  {
    pick_in_dialog (patient);
    await (strstr (gtk_window_get_title (GTK_WINDOW (window)), patient->name));
  }
  FOR_EACH_PATIENT (patient)
  {
    await (is_on_screen (patient) && !can ("silence"));
  }
  g_assert_false (is_searching ());

  gint bursts = count_bursts ();
  FOR_EACH_PATIENT (patient)
  {
    bluez_tell ("%s leave", patient->address);
  }
  FOR_EACH_PATIENT (patient)
  {
    await (can ("silence") && isnan (read_property ("spo2")) &&
           isnan (read_property ("pulse-rate")));
  }
  await (count_bursts () > bursts && shows ("It is not in range"));

  FOR_EACH_PATIENT (patient)
  {
    bluez_tell ("%s return", patient->address);
  }
  FOR_EACH_PATIENT (patient)
  {
    await (is_on_screen (patient) && !can ("silence"));
  }
  await (!shows ("It is not in range"));
}

static void
test_menu_follows (void)
{
  G_GNUC_UNUSED g_autoptr (Peer) bluez = bluez_start ();
  const Patient *patient = &patients[1];
  g_autofree gchar *device = NULL;

  await (find_shown (GTK_TYPE_MENU_BUTTON, "Live Source"));
  g_assert_false (is_searching ());
  gtk_menu_button_popup (find_shown (GTK_TYPE_MENU_BUTTON, "Live Source"));
  await (shows ("Looking for sensors") && is_searching ());
  bluez_tell ("%s plx %s", patient->address, patient->name);
  await (shows (patient->name));
  bluez_tell ("adapter off");
  await (!shows (patient->name));
  gtk_menu_button_popdown (find_shown (GTK_TYPE_MENU_BUTTON, "Live Source"));
  bluez_tell ("adapter on");
  pass_time (1.2);
  g_assert_false (is_searching ());

  gtk_menu_button_popup (find_shown (GTK_TYPE_MENU_BUTTON, "Live Source"));
  await (shows (patient->name));
  gtk_widget_activate (gtk_widget_get_parent (find_shown (GTK_TYPE_LABEL, patient->name)));
  await (get_monitor ());
  g_object_get (get_source (), "device", &device, NULL);
  g_assert_true (g_str_has_suffix (device, patient->address));
  act ("stop", NULL);
  click ("_Stop");
}

int
main (int argc, char **argv)
{
  desk_init (&argc, &argv);
  g_setenv ("OXI_SYSROOT", temp_path ("root"), TRUE);
  desk_add ("/app-bluetooth/menu-follows", test_menu_follows);
  desk_add ("/app-bluetooth/three-services", test_three_services);
  return test_run ();
}
