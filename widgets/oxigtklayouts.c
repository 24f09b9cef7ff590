/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxigtklayouts.h"

#include "oxigtknodes.h"

#include <math.h>

/* The width of the ideal cell, by its height. */
#define CELL_SHAPE 1.8
/* In em. */
#define WIDE_PAGE 42
#define NATURAL_WIDTH 58
#define NATURAL_HEIGHT 28
/* The share of a wide page that the vitals take. */
#define VITALS_SHARE 0.38

/* The first after @former that is shown, or with NULL the very first. */
static GtkWidget *
get_next (GtkWidget *parent, GtkWidget *former)
{
  GtkWidget *child =
      former ? gtk_widget_get_next_sibling (former) : gtk_widget_get_first_child (parent);

  while (child && !gtk_widget_should_layout (child))
    child = gtk_widget_get_next_sibling (child);
  return child;
}

static gint
get_least (GtkWidget *widget, GtkOrientation orientation, gint for_size)
{
  gint least;

  gtk_widget_measure (widget, orientation, for_size, &least, NULL, NULL, NULL);
  return least;
}

static gint
get_least_width (GtkWidget *parent)
{
  gint width = 0;

  for (GtkWidget *child = NULL; (child = get_next (parent, child));)
    width = MAX (width, get_least (child, GTK_ORIENTATION_HORIZONTAL, -1));
  return width;
}

static guint
count_shown (GtkWidget *parent)
{
  guint count = 0;

  for (GtkWidget *child = NULL; (child = get_next (parent, child));)
    count++;
  return count;
}

/* Mirrored for a language that is written from the right. */
static void
place (GtkWidget *child, gint parent_width, GtkAllocation box)
{
  if (gtk_widget_get_direction (child) == GTK_TEXT_DIR_RTL)
    box.x = parent_width - box.x - box.width;
  gtk_widget_size_allocate (child, &box, -1);
}

static GtkSizeRequestMode
get_height_for_width (GtkWidget *widget)
{
  return GTK_SIZE_REQUEST_HEIGHT_FOR_WIDTH;
}

static GtkWidget *
make_container (GtkCustomMeasureFunc measure, GtkCustomAllocateFunc allocate)
{
  GtkWidget *box = gtk_box_new (GTK_ORIENTATION_VERTICAL, 0);

  gtk_widget_set_layout_manager (box,
                                 gtk_custom_layout_new (get_height_for_width, measure, allocate));
  return box;
}

/* It asks for no width, so that the tiles stay where they are when a number gets longer. */
static void
measure_zoom (GtkWidget *widget, GtkOrientation orientation, gint for_size, gint *least,
              gint *natural, gint *least_baseline, gint *natural_baseline)
{
  *natural = get_least (gtk_widget_get_first_child (widget), orientation, -1);
  *least = orientation == GTK_ORIENTATION_VERTICAL ? *natural : 0;
}

static void
allocate_zoom (GtkWidget *widget, gint width, gint height, gint baseline)
{
  GtkWidget *child = gtk_widget_get_first_child (widget);
  gint own_width = MAX (get_least (child, GTK_ORIENTATION_HORIZONTAL, -1), 1),
       own_height = MAX (get_least (child, GTK_ORIENTATION_VERTICAL, -1), 1);
  gdouble scale = MAX (MIN ((gdouble) width / own_width, (gdouble) height / own_height), 0.1);
  graphene_point_t corner = { round ((width - scale * own_width) / 2),
                              round ((height - scale * own_height) / 2) };

  gtk_widget_allocate (child, own_width, own_height, -1,
                       gsk_transform_scale (gsk_transform_translate (NULL, &corner), scale, scale));
}

GtkWidget *
oxi_gtk_zoom_new (void)
{
  return make_container (measure_zoom, allocate_zoom);
}

static guint
count_rows (GtkWidget *cells, guint columns)
{
  return (count_shown (cells) + columns - 1) / columns;
}

/* The most that fit, but no more than the same number of rows needs. */
static guint
count_columns (GtkWidget *cells, gint width)
{
  guint fitting = MAX (width / MAX (get_least_width (cells), 1), 1);

  return MAX (count_rows (cells, MAX (count_rows (cells, fitting), 1)), 1);
}

static gint
measure_rows (GtkWidget *cells, gint width, guint columns)
{
  gint height = 0;

  for (GtkWidget *child = NULL; (child = get_next (cells, child));)
    height = MAX (height, get_least (child, GTK_ORIENTATION_VERTICAL,
                                     width < 0 ? -1 : width / (gint) columns));
  return height * count_rows (cells, columns);
}

static void
measure_cells (GtkWidget *widget, GtkOrientation orientation, gint for_size, gint *least,
               gint *natural, gint *least_baseline, gint *natural_baseline)
{
  *least = *natural =
      orientation == GTK_ORIENTATION_HORIZONTAL
          ? get_least_width (widget)
          : measure_rows (widget, for_size,
                          count_columns (widget, for_size < 0 ? G_MAXINT : for_size));
}

/* How large a cell of the ideal shape could be. */
static gdouble
rate_columns (GtkWidget *cells, gint width, gint height, guint columns)
{
  return MIN ((gdouble) width / columns, CELL_SHAPE * height / count_rows (cells, columns));
}

static void
allocate_cells (GtkWidget *widget, gint width, gint height, gint baseline)
{
  guint columns = count_columns (widget, width), placed = 0;

  for (guint fewer = columns - 1; fewer > 0; fewer--)
    if (measure_rows (widget, width, fewer) <= height &&
        rate_columns (widget, width, height, fewer) > rate_columns (widget, width, height, columns))
      columns = fewer;

  gint cell_width = width / (gint) columns,
       cell_height = height / (gint) MAX (count_rows (widget, columns), 1);
  for (GtkWidget *child = NULL; (child = get_next (widget, child));) {
    place (child, width,
           (GtkAllocation){ placed % columns * cell_width, placed / columns * cell_height,
                            cell_width, cell_height });
    placed++;
  }
}

GtkWidget *
oxi_gtk_cells_new (void)
{
  return make_container (measure_cells, allocate_cells);
}

/* Some parts of a page, one below the other. */
typedef struct {
  GtkWidget *parts[OXI_GTK_N_PAGE_PARTS];
  gint least_heights[OXI_GTK_N_PAGE_PARTS];
  /* For sharing out the spare height. */
  gdouble weights[OXI_GTK_N_PAGE_PARTS], weight;
  gint n_parts, x, width, least_height;
} Column;

static gdouble
weigh (GtkWidget *part, guint place_in_page)
{
  return place_in_page == OXI_GTK_PAGE_MAIN_VITALS ? 2.0 * count_shown (part)
         : place_in_page == OXI_GTK_PAGE_LESSER_VITALS
             ? 0.25 * count_shown (part)
             : 3 * gtk_widget_compute_expand (part, GTK_ORIENTATION_VERTICAL);
}

/* On a narrow page the second column is empty. */
static void
plan_page (GtkWidget *page, gint width, Column columns[2])
{
  gboolean is_wide =
      width >= MAX (WIDE_PAGE * oxi_gtk_get_em (page), get_least_width (page) / VITALS_SHARE + 1);
  gint rest = is_wide ? width * (1 - VITALS_SHARE) : 0;
  GtkWidget *part = gtk_widget_get_first_child (page);

  columns[0] = (Column){ .x = rest, .width = width - rest };
  columns[1] = (Column){ .width = rest };
  for (guint i = 0; part; i++, part = gtk_widget_get_next_sibling (part)) {
    Column *column = &columns[is_wide && i >= OXI_GTK_PAGE_PLETH];

    if (!gtk_widget_should_layout (part))
      continue;
    column->least_height += column->least_heights[column->n_parts] =
        get_least (part, GTK_ORIENTATION_VERTICAL, column->width);
    column->weight += column->weights[column->n_parts] = weigh (part, i);
    column->parts[column->n_parts++] = part;
  }
}

static void
measure_page (GtkWidget *widget, GtkOrientation orientation, gint for_size, gint *least,
              gint *natural, gint *least_baseline, gint *natural_baseline)
{
  gdouble em = oxi_gtk_get_em (widget);
  Column columns[2];

  if (orientation == GTK_ORIENTATION_HORIZONTAL) {
    *least = get_least_width (widget);
    *natural = MAX (*least, NATURAL_WIDTH * em);
    return;
  }
  plan_page (widget, for_size < 0 ? NATURAL_WIDTH * em : for_size, columns);
  *least = MAX (columns[0].least_height, columns[1].least_height);
  *natural = MAX (*least, NATURAL_HEIGHT * em);
}

static void
allocate_page (GtkWidget *widget, gint width, gint height, gint baseline)
{
  /* The vitals keep to what can be seen without scrolling, if they can. */
  gint heights[2] = { gtk_widget_get_height (gtk_widget_get_parent (widget)), height };
  Column columns[2];

  plan_page (widget, width, columns);
  for (guint c = 0; c < 2; c++) {
    const Column *column = &columns[c];
    gint spare = MAX (MIN (heights[c], height) - column->least_height, 0), y = 0;

    for (gint i = 0; i < column->n_parts; i++) {
      gint share =
          column->least_heights[i] + spare * column->weights[i] / MAX (column->weight, 0.1);

      place (column->parts[i], width, (GtkAllocation){ column->x, y, column->width, share });
      y += share;
    }
  }
}

GtkWidget *
oxi_gtk_page_new (void)
{
  return make_container (measure_page, allocate_page);
}
