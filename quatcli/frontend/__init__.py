"""The command line, the batch runner and the prompt. All of it stands on `quatcli.session`."""
