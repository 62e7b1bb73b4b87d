// The commands of `sextant`. Each is a file of this folder, and is listed here and in main.cc.
#pragma once

#include "client/commands/command_line.h"

namespace sextant {

void add_backup_command(Commands& commands);
void add_best_command(Commands& commands);
void add_cancel_command(Commands& commands);
void add_check_command(Commands& commands);
void add_checkout_command(Commands& commands);
void add_compare_command(Commands& commands);
void add_delete_command(Commands& commands);
void add_effects_command(Commands& commands);
void add_eval_command(Commands& commands);
void add_export_command(Commands& commands);
void add_history_command(Commands& commands);
void add_import_command(Commands& commands);
void add_init_command(Commands& commands);
void add_kill_command(Commands& commands);
void add_list_command(Commands& commands);
void add_logs_command(Commands& commands);
void add_pause_command(Commands& commands);
void add_pool_command(Commands& commands);
void add_predict_command(Commands& commands);
void add_report_command(Commands& commands);
void add_resume_command(Commands& commands);
void add_retry_command(Commands& commands);
void add_rotate_tokens_command(Commands& commands);
void add_run_command(Commands& commands);
void add_sample_command(Commands& commands);
void add_scatter_command(Commands& commands);
void add_show_command(Commands& commands);
void add_status_command(Commands& commands);
void add_stop_command(Commands& commands);
void add_submit_command(Commands& commands);
void add_sweep_command(Commands& commands);
void add_tag_command(Commands& commands);
void add_tune_command(Commands& commands);
void add_watch_command(Commands& commands);
void add_workers_command(Commands& commands);

}  // namespace sextant
