/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "elements/gstoxielements.h"

#include <gio/gio.h>
#include <gst/base/gstpushsrc.h>

/* The base of a source that reads a file or standard input. */
#define GST_TYPE_OXI_READER_SRC (gst_oxi_reader_src_get_type ())
G_DECLARE_DERIVABLE_TYPE (GstOxiReaderSrc, gst_oxi_reader_src, GST, OXI_READER_SRC, GstPushSrc)

struct _GstOxiReaderSrcClass {
  GstPushSrcClass parent_class;

  /* Both run in the streaming thread, since a pipe may keep them waiting. Errors name the file. */
  GstCaps *(*open) (GstOxiReaderSrc *src, GInputStream *stream, const gchar *name,
                    GCancellable *cancellable, GError **error);
  /* NULL at the end, or with an error. Sets the share that has been read, of a file of @size bytes.
   */
  GstBuffer *(*read) (GstOxiReaderSrc *src, guint64 size, gdouble *progress,
                      GCancellable *cancellable, GError **error);
  /* Has the next read start at @time. After FALSE, the file is opened anew and it is asked again.
   */
  gboolean (*seek) (GstOxiReaderSrc *src, GstClockTime time);
  void (*close) (GstOxiReaderSrc *src);
  /* The file's length in seconds, or NaN. It runs in any thread, so it needs a reader of its own.
   */
  gdouble (*measure) (GstOxiReaderSrc *src, GInputStream *stream);
};

/* Whether it has started on a regular file with a name. */
gboolean gst_oxi_reader_src_can_reopen (GstOxiReaderSrc *src);

/* During read: waits for a running time, if there is a clock. FALSE when it is cancelled. */
gboolean gst_oxi_reader_src_wait (GstOxiReaderSrc *src, GstClockTime time,
                                  GCancellable *cancellable, GError **error);
