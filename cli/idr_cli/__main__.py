from idr_cli.main import main

main(prog_name="idr")
