from sparksvi._launch import run_command

run_command()
