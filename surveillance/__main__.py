from surveillance.cli import main

main(prog_name="surveillance")
