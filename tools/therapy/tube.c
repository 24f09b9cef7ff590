/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "formats/files/oxioutput.h"
#include "models/simulation/oxitube.h"
#include "tools/common/oxicommand.h"

gint
oxi_tube (GStrv arguments)
{
  g_autofree gchar *seed_text = NULL, *output = NULL;
  const GOptionEntry entries[] = {
    { "seed", 0, 0, G_OPTION_ARG_STRING, &seed_text, N_ ("Seeds the noise (0)"), N_ ("N") },
    { "output", 'o', 0, G_OPTION_ARG_FILENAME, &output, N_ ("The table to write (standard output)"),
      N_ ("FILE") },
    G_OPTION_ENTRY_NULL,
  };
  g_autofree gchar *nothing = oxi_command_parse (
      arguments, NULL, _ ("Simulates the spectra of blood samples in the tube of oxitubesrc."),
      entries);
  g_autoptr (GError) error = NULL;
  guint seed = 0;

  if (!nothing)
    return OXI_EXIT_USAGE;
  if (!oxi_command_read_count ("--seed", seed_text, 0, G_MAXUINT32, &seed, &error))
    return oxi_command_fail (error);

  g_autoptr (OxiDataset) table = oxi_tube_simulate_samples (seed);
  g_autofree gchar *text = oxi_dataset_to_csv (table);
  return oxi_file_write (output ? output : "-", text, &error) ? EXIT_SUCCESS
                                                              : oxi_command_fail (error);
}
