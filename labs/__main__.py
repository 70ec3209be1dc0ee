from labs.cli import main

main()
